"""Who wrote what, when and why, read from the ledger."""

import json
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlmodel import col

from qms.core.errors import Problem
from qms.core.text import Text, _
from qms.ledger.entries import Action, Entry
from qms.storage.codes import renamings
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, net_changes

LATE_DAYS = 7
"""An entry is marked as late if it was made more than this many days after the work."""


class Difference(NamedTuple):
    label: Text
    unit: str
    old: str | None
    new: str | None
    column: str


class Event(NamedTuple):
    entry: Entry
    kind: Kind
    at: datetime
    row: Any
    differences: list[Difference]
    """What a fill or a correction changed, or what a void removed."""
    days_late: int
    """How long after the work it was entered, if that is more than `LATE_DAYS`; else 0."""


def row_of(entry: Entry) -> Any:
    return kinds()[entry.kind].revive(json.loads(entry.content), entry.version, entry.key, entry.number)


def events(tx: ReadTransaction, entries: Iterable[Entry]) -> list[Event]:
    """Returns the events, newest first. `entries` must include every entry of each record, or the diffs are wrong."""
    found, before = [], dict[tuple[str, str], dict[str, str]]()
    for entry in sorted(entries, key=lambda each: each.number):
        kind, row = kinds()[entry.kind], row_of(entry)
        cells = kind.cells(row, tx.calendar.zone)
        old = cells if entry.action == Action.ADD else before.get((entry.kind, entry.key), {})
        new = before[entry.kind, entry.key] = {} if entry.action == Action.VOID else cells
        differences = [
            Difference(spec.label_of(column), spec.unit, old.get(column), new.get(column), column)
            for column in old | new
            if old.get(column) != new.get(column) and (spec := kind.spec_for(column))
        ]
        at = datetime.fromisoformat(entry.at)
        worked = work_day(tx, entry.kind, row) if entry.action in (Action.ADD, Action.FILL) and kind.writers else None
        delay = (tx.calendar.day(at) - worked).days if worked else 0
        found.append(Event(entry, kind, at, row, differences, delay if delay > LATE_DAYS else 0))
    return found[::-1]


def history(tx: ReadTransaction, kind_name: str, keys: Iterable[str]) -> list[Event]:
    return events(tx, entries_of(tx, kind_name, keys))


def entries_of(tx: ReadTransaction, kind_name: str, keys: Iterable[str]) -> list[Entry]:
    """Every entry of these records, including entries under the keys that they had before a renaming."""
    wanted = set(keys)
    for renaming in reversed(renamings(tx)):
        wanted |= {old for name, old, new in renaming.moved if name == kind_name and new in wanted}
    return tx.where_in(Entry, "key", wanted, kind=kind_name)


def changes_between(tx: ReadTransaction, first: int, last: int) -> dict[Kind, list[RowChange]]:
    """The net changes that people made in the ledger entries after `first`, up to and including `last`."""
    written = {kind.name: kind for kind in kinds().values() if kind.writers}
    latest: dict[str, dict[str, Entry]] = {}
    number = col(Entry.number)
    for entry in tx.stream(Entry, number > first, number <= last, col(Entry.kind).in_(written), order_by=[number]):
        latest.setdefault(entry.kind, {})[entry.key] = entry
    found = {}
    for name, entries in latest.items():
        earlier = sorted(tx.where_in(Entry, "key", entries, kind=name), key=lambda entry: entry.number)
        before = {entry.key: entry for entry in earlier if entry.number <= first}
        found[written[name]] = net_changes(
            RowChange(state_after(before.get(key)), state_after(e))
            for key, e in entries.items()
            if key in before or e.action != Action.VOID
        )
    return found


def state_after(entry: Entry | None) -> Any:
    """The row after this entry. `None` if the entry voided the row, or if there is no entry."""
    return None if entry is None or entry.action == Action.VOID else row_of(entry)


def overwritten(tx: ReadTransaction, kind: Kind, change: RowChange, seen: int) -> list[Problem]:
    """Returns a problem for each field that someone changed after the ledger had the length `seen`.

    Returns nothing if `change` only fills blanks that nobody has touched since then.
    """
    since = [event for event in history(tx, kind.name, [change.old.key]) if event.entry.number > seen]
    theirs = {each.column: (event, each) for event in reversed(since) for each in event.differences}
    old, new = kind.flatten(change.old), kind.flatten(change.new) if change.new else {}
    mine = {column for column in old | new if old.get(column) != new.get(column)}
    if mine.isdisjoint({*old, *theirs}):
        return []
    template = _("{who} changed {name} while this page was open. {label} is now: {value}. Look at it, then save again")
    arguments = {"name": kind.caption(change.old.key)}
    return [
        Problem(
            Text(template.template, **arguments, who=event.entry.who, label=each.label, value=(each.new or "–")[:80]),
            column,
            stale=True,
        )
        for column, (event, each) in theirs.items()
    ]


def events_at(tx: ReadTransaction, entries: Collection[Entry]) -> list[Event]:
    """The events of just these entries, each with what it changed."""
    keys: dict[str, set[str]] = {}
    for entry in entries:
        if entry.action != Action.ADD:
            keys.setdefault(entry.kind, set()).add(entry.key)
    known = {each.number: each for name in keys for each in tx.where_in(Entry, "key", keys[name], kind=name)}
    wanted = {entry.number: entry for entry in entries}
    return [event for event in events(tx, (known | wanted).values()) if event.entry.number in wanted]


def as_it_stood(newest_first: Sequence[Event], until: datetime) -> tuple[list[Event], list[Event]]:
    """Returns the last event before `until` of each record that was not void then, and all the later events."""
    then = {(event.entry.kind, event.entry.key): event for event in reversed(newest_first) if event.at < until}
    current = [event for event in then.values() if event.entry.action != Action.VOID]
    return current, [event for event in newest_first if event.at >= until]


def work_day(tx: ReadTransaction, kind_name: str, row: Any) -> date | None:
    field = kinds()[kind_name].when
    when: date | None = getattr(row, field) if field else None
    return tx.calendar.day(when) if isinstance(when, datetime) else when
