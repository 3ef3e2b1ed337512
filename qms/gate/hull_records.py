"""Every record that belongs to one hull, of whatever kind."""

from collections.abc import Collection
from typing import Any

from sqlmodel import col

from qms.core.codes import natural
from qms.gate.evidence import subjects_of
from qms.ledger.entries import Action, Entry
from qms.storage.codes import resolve_code
from qms.storage.history import Event, entries_of, events, events_at, row_of
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction


def records_of(tx: ReadTransaction, hull: str) -> dict[Kind, list[Any]]:
    found = {kind: tx.where_in(kind.model, "hull", [hull]) for kind in kinds().values() if kind.hull_field}
    return {kind: sorted(rows, key=lambda row: natural(row.key)) for kind, rows in found.items() if rows}


def history_of(tx: ReadTransaction, hull: str, records: dict[Kind, list[Any]]) -> list[Event]:
    """The ledger events of the hull's records, including records that were voided."""
    keys = {kind.name: {row.key for row in rows} for kind, rows in records.items()}
    for entry in tx.find(Entry, col(Entry.action) == Action.VOID):
        if kinds()[entry.kind].hull_field and row_of(entry).hull == hull:
            keys.setdefault(entry.kind, set()).add(entry.key)
    return events(tx, [entry for name, each in keys.items() for entry in entries_of(tx, name, each)])


def records_rested_on(tx: ReadTransaction, hull: str) -> dict[Kind, list[Any]]:
    """The lots, materials and other records that a hull shares with others."""
    found: dict[Kind, list[Any]] = {}
    for name, key in subjects_of(tx, [hull])[hull][1:]:
        kind = kinds().get(name)
        if kind and (row := tx.get(kind.model, key)) and getattr(row, "hull", None) != hull:
            found.setdefault(kind, []).append(row)
    return found


def corrections_of(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, list[Event]]:
    """The corrections of each hull's own measurements. They need no review, so the release page shows them."""
    owners: dict[tuple[str, str], str] = {}
    for kind in (kind for kind in kinds().values() if kind.writers and kind.hull_field):
        owners |= {
            (kind.name, key): hull for key, hull in tx.values_where_in(kind.model, ["key", "hull"], "hull", hulls)
        }
    for kind in (kind for kind in kinds().values() if kind.writers and not kind.hull_field):
        # Some records name their hull only through a parent record. For example, a weld test names its weld.
        for spec in (spec for spec in kind.references if spec.key):
            parents = {key: hull for (name, key), hull in owners.items() if name == spec.refers}
            owners |= {
                (kind.name, key): parents[of]
                for key, of in tx.values_where_in(kind.model, ["key", spec.name], spec.name, parents)
            }
    entries = []
    for name in {name for name, _key in owners}:
        own = entries_of(tx, name, (key for of, key in owners if of == name))
        entries += [entry for entry in own if entry.action == Action.CORRECT]
    found: dict[str, list[Event]] = {}
    for event in reversed(events_at(tx, entries)):
        found.setdefault(
            owners.get((event.entry.kind, event.entry.key))
            or resolve_code(tx, "hulls", getattr(event.row, "hull", "")),
            [],
        ).append(event)
    return found
