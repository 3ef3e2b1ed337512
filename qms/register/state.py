"""Keeps the register of hulls (`HullState`) up to date with the records that it is derived from."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any

import sqlalchemy as sa

from qms.register.standards import strictest_on
from qms.register.types import HullType, Mould, StandardsChange
from qms.rows import row_type, table_of
from qms.storage.bulk import diff_rows, store
from qms.storage.codes import first_codes
from qms.storage.derived import HullState, Status
from qms.storage.kinds import Kind, Record, hull_kinds, kind_of, kinds
from qms.storage.read import ReadTransaction, chunks
from qms.storage.row_changes import RowChange, versions
from qms.storage.settings import Settings
from qms.storage.write import WriteTransaction, after_store

_UNJUDGED = Status.INCOMPLETE.value


def all_hulls_query() -> sa.CompoundSelect[Any]:
    """Selects every hull that is in the register or should be."""
    tables = [*(kind.table for kind in hull_kinds()), table_of(HullState)]
    return sa.union(*(sa.select(table.c.key) for table in tables))


@after_store
def _follow_records(tx: WriteTransaction, kind: Kind, changes: Sequence[RowChange]) -> None:
    """Runs after each batch, not at the end of the write, because the next batch may refer to a new hull."""
    for hulls in chunks(sorted(affected_hulls(tx, kind.model, changes))):
        if moved := diff_register(tx, hulls):
            store(tx, HullState, moved)
            tx.pending[HullState] += moved
            for change in moved:
                earlier = tx.journal.hulls.get(change.row.key)
                tx.journal.hulls[change.row.key] = change._replace(old=earlier.old) if earlier else change


def affected_hulls(tx: ReadTransaction, model: type[Record], changes: Sequence[RowChange]) -> set[str]:
    """The hulls whose row in the register these changes may affect."""
    kind = kind_of(model)
    if kind.begins_hull or kind.scraps_hull or kind.builds:
        return {row.hull for row in versions(changes)}
    if model is Mould:
        codes = {row.key for row in versions(changes, "type")}
        # Voiding a mould changes none of its hulls, because the void is refused while any hull names the mould.
        moulded = tx.where_in(HullState, "series", codes & tx.every(Mould).keys())
        return {
            hull.key
            for hull in moulded + tx.where_in(HullState, "type", codes)
            if hull.mould is None or hull.mould in tx.every(Mould)
        }
    if model in (HullType, StandardsChange):
        rows = versions(changes, "process", "standards") if model is HullType else versions(changes)
        return {
            hull.key for hull in tx.where_in(HullState, "type", {row.type for row in rows} & tx.every(HullType).keys())
        }
    if model is Settings and versions(changes, "timezone"):
        return set(tx.scalars(all_hulls_query()))
    return set()


def series_of_type(tx: ReadTransaction, hull_type: str) -> str:
    """The series for a type's hulls that have no mould. It never equals the code of a mould."""
    series = hull_type
    while series in tx.every(Mould):
        series += " (type)"
    return series


def _work_days(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, list[str]]:
    days: dict[str, set[str]] = {}
    for kind in kinds().values():
        if times_of := kind.builds:
            rows: list[Any] = tx.where_in(kind.model, "hull", hulls)
            for row in rows:
                days.setdefault(row.hull, set()).update(str(tx.calendar.day(at)) for at in times_of(row))
    return {hull: sorted(each) for hull, each in days.items() if each}


def _beginnings(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, tuple[str, str | None, date]]:
    """The type, the mould and the day or time of building of each hull, from the record that began it."""
    moulds, found = tx.every(Mould), {}
    for kind in hull_kinds():
        rows: dict[str, Any] = tx.by_key(kind.model, hulls)
        for number, row in rows.items():
            design = row.type if "type" in kind.specs else moulds[row.mould].type
            found[number] = design, row.mould, getattr(row, kind.when)
    return found


def diff_register(tx: ReadTransaction, hulls: Collection[str]) -> list[RowChange]:
    """The diff that makes the register agree with the records of these hulls. `recompute` sets the status later."""
    stored, destroying = tx.by_key(HullState, hulls), (kind for kind in kinds().values() if kind.scraps_hull)
    cut = {hull for kind in destroying for (hull,) in tx.values_where_in(kind.model, ["hull"], "hull", hulls)}
    types, calendar, state = tx.every(HullType), tx.calendar, row_type(HullState)
    worked, first_numbers, wanted = _work_days(tx, hulls), first_codes(tx, "hulls"), {}
    standards = cache(lambda design, *days: strictest_on(tx, design, days).key)
    for number, (design, mould, built) in _beginnings(tx, hulls).items():
        at = built if isinstance(built, datetime) else calendar.start_of(built)
        status = stored[number].status if number in stored else _UNJUDGED
        day, series = calendar.day(at), mould or series_of_type(tx, design)
        place = (number, design, types[design].process, mould, series, at, day, number in cut, status)
        # A typed day may differ from the day on which the work began. An exact time is always the time of the work.
        began = date.fromisoformat(worked[number][0]) if number in worked and at is not built else day
        wanted[number] = state(*place, standards(design, day, began), worked.get(number), first_numbers.get(number))
    return diff_rows(stored, wanted)
