"""Who wrote what, when and why, read from the ledger."""

import json
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from qms.ledger.entries import Action, Entry
from qms.records.kinds import Kind, kinds
from qms.text import Text
from qms.yard.reader import Reader

LATE_DAYS = 7
"""An entry made more days than this after the work says so."""


class Difference(NamedTuple):
    label: Text
    unit: str
    old: str | None
    new: str | None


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


def events(book: Reader, entries: Iterable[Entry]) -> list[Event]:
    """Newest first. `entries` holds all the entries of each record among them."""
    found, before = [], dict[tuple[str, str], dict[str, str]]()
    for entry in sorted(entries, key=lambda each: each.number):
        kind, row = kinds()[entry.kind], row_of(entry)
        cells = kind.cells(row, book.calendar.zone)
        old = cells if entry.action == Action.ADD else before.get((entry.kind, entry.key), {})
        new = before[entry.kind, entry.key] = {} if entry.action == Action.VOID else cells
        differences = [
            Difference(spec.label_of(column), spec.unit, old.get(column), new.get(column))
            for column in old | new
            if old.get(column) != new.get(column) and (spec := kind.spec_for(column))
        ]
        at = datetime.fromisoformat(entry.at)
        worked = work_day(book, entry.kind, row) if entry.action in (Action.ADD, Action.FILL) and kind.writers else None
        delay = (book.calendar.day(at) - worked).days if worked else 0
        found.append(Event(entry, kind, at, row, differences, delay if delay > LATE_DAYS else 0))
    return found[::-1]


def history(book: Reader, kind_name: str, keys: Iterable[str]) -> list[Event]:
    return events(book, book.among(Entry, "key", keys, kind=kind_name))


def events_at(book: Reader, entries: Collection[Entry]) -> list[Event]:
    """The events of just these entries, each with what it changed."""
    keys: dict[str, set[str]] = {}
    for entry in entries:
        if entry.action != Action.ADD:
            keys.setdefault(entry.kind, set()).add(entry.key)
    known = {each.number: each for name in keys for each in book.among(Entry, "key", keys[name], kind=name)}
    wanted = {entry.number: entry for entry in entries}
    return [event for event in events(book, (known | wanted).values()) if event.entry.number in wanted]


def as_it_stood(newest_first: Sequence[Event], until: datetime) -> tuple[list[Event], list[Event]]:
    """The last event before `until` of each record that then counted, and all the events since."""
    then = {(event.entry.kind, event.entry.key): event for event in reversed(newest_first) if event.at < until}
    standing = [event for event in then.values() if event.entry.action != Action.VOID]
    return standing, [event for event in newest_first if event.at >= until]


def work_day(book: Reader, kind_name: str, row: Any) -> date | None:
    field = kinds()[kind_name].when
    when: date | None = getattr(row, field) if field else None
    return book.calendar.day(when) if isinstance(when, datetime) else when
