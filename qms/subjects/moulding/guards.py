"""Refuses recipes and moulding records that contradict what is on record."""

from collections.abc import Iterator, Sequence

from qms.core.errors import Problem
from qms.core.standards import ROTOMOULDED
from qms.core.text import _
from qms.register.hulls import Hull
from qms.register.types import HullType, Mould
from qms.storage.row_changes import RowChange
from qms.storage.write import WriteTransaction, guard, written_rows
from qms.subjects.moulding.records import Moulding, Recipe


@guard(Recipe)
def one_recipe_a_day(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for change, row in written_rows(changes):
        for other in tx.every(Recipe).values():
            if (other.type, other.valid_from) == (row.type, row.valid_from) and other.key != row.key:
                message = _("{other} starts on the same day for {type}", other=other.key, type=row.type)
                yield change.problem(message, "valid_from")


@guard(Moulding)
def moulded_in_a_rotational_mould(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for change, row in written_rows(changes):
        design = tx.every(HullType)[tx.every(Mould)[row.mould].type]
        if design.process != ROTOMOULDED:
            message = _("{mould} makes {type}, which is not rotomoulded", mould=row.mould, type=design.key)
            yield change.problem(message, "mould")


@guard(Hull, Moulding)
def both_records_agree(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    begun = tx.by_key(Hull, (row.key for _change, row in written_rows(changes)))
    mouldings = tx.by_key(Moulding, begun)
    for change, row in written_rows(changes):
        if moulding := mouldings.get(row.key):
            hull = begun[row.key]
            if hull.type != tx.every(Mould)[moulding.mould].type or hull.mould not in (None, moulding.mould):
                yield change.problem(_("{hull} is already on record with another type or mould", hull=row.key), "hull")
