"""Who wrote what, when and why, read from the ledger."""

import json
from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from qms.ledger.entries import Action, Entry
from qms.records.kinds import Kind, kinds
from qms.text import Text
from qms.yard.reader import Reader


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
        found.append(Event(entry, kind, datetime.fromisoformat(entry.at), row, differences))
    return found[::-1]


def history(book: Reader, kind_name: str, keys: Iterable[str]) -> list[Event]:
    return events(book, book.among(Entry, "key", keys, kind=kind_name))
