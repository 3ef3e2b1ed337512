"""A hull's records must agree on what it is."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from sqlmodel import col

from qms.core.errors import Problem
from qms.core.text import _
from qms.register.hulls import Hull
from qms.register.types import HullType, Mould
from qms.storage.derived import HullState
from qms.storage.history import work_day
from qms.storage.kinds import Kind, hull_kinds, kinds
from qms.storage.row_changes import RowChange
from qms.storage.write import WriteTransaction, guard, written_rows


@guard(Hull)
def mould_makes_the_type(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for change, row in written_rows(changes):
        if row.mould and (made := tx.every(Mould)[row.mould].type) != row.type:
            yield change.problem(
                _("{mould} makes {made}, not {type}", mould=row.mould, made=made, type=row.type), "mould"
            )


@guard(HullType)
def process_stays_once_hulls_are_built(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    """Another process needs other evidence, so the failures on record would disappear."""
    for change, row in written_rows(changes):
        if change.old and change.old.process != row.process and tx.count(HullState, col(HullState.type) == row.key):
            yield change.problem(
                _("Hulls of {type} are on record, so its process cannot change", type=row.key), "process"
            )


@guard(Mould)
def mould_keeps_its_hulls_true(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    types = tx.every(HullType)
    for change, row in written_rows(changes):
        if change.old and change.old.type != row.type:
            moved = types[change.old.type].process != types[row.type].process
            # A hull record states its own type. Other kinds take the mould's type, which may change within one process.
            fixed = (kind for kind in hull_kinds() if moved or "type" in kind.specs)
            if any(tx.count(kind.model, kind.table.c.mould == row.key) for kind in fixed):
                yield change.problem(_("Hulls from {mould} are on record as another type", mould=row.key), "type")


def _guard_dates(kind: Kind) -> None:
    @guard(kind.model)
    def not_before_the_hull(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
        states = tx.by_key(HullState, (row.hull for _change, row in written_rows(changes)))
        for change, row in written_rows(changes):
            day = work_day(tx, kind.name, row)
            if row.hull and day and day < (built := states[row.hull].built_on):
                yield change.problem(_("{hull} was not built until {day}", hull=row.hull, day=built), kind.when)


_EVIDENCE = [
    kind
    for kind in kinds().values()
    if kind.hull_field and kind.when and kind.writers and not (kind.begins_hull or kind.may_predate_hull)
]
for _kind in _EVIDENCE:
    _guard_dates(_kind)


@guard(*(kind.model for kind in hull_kinds()))
def built_before_it_was_tested(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    """A hull's date changes when its record is corrected, or when a second kind of record gives a more exact time."""
    begun = tx.by_key(Hull, (row.key for _change, row in written_rows(changes)))
    moved = {row.key: change for change, row in written_rows(changes) if change.old or row.key in begun}
    states, first = tx.by_key(HullState, moved), dict[str, date]()
    for kind in _EVIDENCE:
        rows: list[Any] = tx.where_in(kind.model, "hull", moved)
        for row in rows:
            if day := work_day(tx, kind.name, row):
                first[row.hull] = min(day, first.get(row.hull, day))
    for hull, day in first.items():
        if day < states[hull].built_on:
            message = _("{hull} has a test or check of {day}, so it was built by then", hull=hull, day=day)
            yield moved[hull].problem(message, next(k.when for k in hull_kinds() if hasattr(moved[hull].new, k.when)))
