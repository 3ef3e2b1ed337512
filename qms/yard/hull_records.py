"""Every record that belongs to one hull, of whatever kind."""

from typing import Any

from sqlmodel import col

from qms.ledger.entries import Action, Entry
from qms.ordering import natural
from qms.records.kinds import Kind, kinds
from qms.yard.evidence import subjects_of
from qms.yard.history import Event, events, row_of
from qms.yard.reader import Reader


def records_of(book: Reader, hull: str) -> dict[Kind, list[Any]]:
    found = {kind: book.among(kind.model, "hull", [hull]) for kind in kinds().values() if kind.hull_field}
    return {kind: sorted(rows, key=lambda row: natural(row.key)) for kind, rows in found.items() if rows}


def history_of(book: Reader, hull: str, records: dict[Kind, list[Any]]) -> list[Event]:
    """The entries of the hull's records, and of those that were voided."""
    keys = {kind.name: {row.key for row in rows} for kind, rows in records.items()}
    for entry in book.find(Entry, col(Entry.action) == Action.VOID):
        if kinds()[entry.kind].hull_field and row_of(entry).hull == hull:
            keys.setdefault(entry.kind, set()).add(entry.key)
    return events(book, [entry for name, each in keys.items() for entry in book.among(Entry, "key", each, kind=name)])


def records_rested_on(book: Reader, hull: str) -> dict[Kind, list[Any]]:
    """The lots, materials and other records that a hull shares with others."""
    found: dict[Kind, list[Any]] = {}
    for name, key in subjects_of(book, [hull])[hull][1:]:
        kind = kinds().get(name)
        if kind and (row := book.get(kind.model, key)) and getattr(row, "hull", None) != hull:
            found.setdefault(kind, []).append(row)
    return found
