"""Refuses recipes and moulding records that contradict what is on record."""

from collections.abc import Iterator, Sequence

from qms.core.errors import Problem
from qms.core.standards import ROTOMOULDED
from qms.core.text import _
from qms.register.hulls import Hull
from qms.register.types import HullType, Mould
from qms.storage.changes import Change
from qms.storage.write import Book, guard, standing
from qms.subjects.moulding.records import Moulding, Recipe


@guard(Recipe)
def one_recipe_a_day(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change, row in standing(changes):
        for other in book.every(Recipe).values():
            if (other.type, other.valid_from) == (row.type, row.valid_from) and other.key != row.key:
                said = _("{other} starts on the same day for {type}", other=other.key, type=row.type)
                yield change.problem(said, "valid_from")


@guard(Moulding)
def moulded_in_a_rotational_mould(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change, row in standing(changes):
        design = book.every(HullType)[book.every(Mould)[row.mould].type]
        if design.process != ROTOMOULDED:
            said = _("{mould} makes {type}, which is not rotomoulded", mould=row.mould, type=design.key)
            yield change.problem(said, "mould")


@guard(Hull, Moulding)
def both_records_agree(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    begun = book.by_key(Hull, (row.key for _change, row in standing(changes)))
    mouldings = book.by_key(Moulding, begun)
    for change, row in standing(changes):
        if moulding := mouldings.get(row.key):
            hull = begun[row.key]
            if hull.type != book.every(Mould)[moulding.mould].type or hull.mould not in (None, moulding.mould):
                yield change.problem(_("{hull} is already on record with another type or mould", hull=row.key), "hull")
