"""A hull's records must agree on what it is."""

from collections.abc import Iterator, Sequence

from sqlmodel import col

from qms.errors import Problem
from qms.records.cutups import CutupPoint
from qms.records.derived import HullState
from qms.records.designs import LAMINATED, ROTOMOULDED, HullType, Mould
from qms.records.hulls import Hull, Moulding
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.guarding import guard, standing


@guard(Moulding)
def moulded_in_a_rotational_mould(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change, row in standing(changes):
        design = book.every(HullType)[book.every(Mould)[row.mould].type]
        if design.process != ROTOMOULDED:
            said = _("{mould} makes {type}, which is not rotomoulded", mould=row.mould, type=design.key)
            yield change.problem(said, "mould")


@guard(Hull)
def mould_makes_the_type(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change, row in standing(changes):
        if row.mould and (made := book.every(Mould)[row.mould].type) != row.type:
            yield change.problem(
                _("{mould} makes {made}, not {type}", mould=row.mould, made=made, type=row.type), "mould"
            )


@guard(Hull, Moulding)
def both_records_agree(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    begun = book.by_key(Hull, (row.key for _change, row in standing(changes)))
    mouldings = book.by_key(Moulding, begun)
    for change, row in standing(changes):
        if moulding := mouldings.get(row.key):
            hull = begun[row.key]
            if hull.type != book.every(Mould)[moulding.mould].type or hull.mould not in (None, moulding.mould):
                yield change.problem(_("{hull} is already on record with another type or mould", hull=row.key), "hull")


@guard(HullType)
def process_stays_once_hulls_are_built(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    """Another process asks for other evidence, so the failures on record would drop out of sight."""
    for change, row in standing(changes):
        if change.old and change.old.process != row.process and book.count(HullState, col(HullState.type) == row.key):
            yield change.problem(
                _("Hulls of {type} are on record, so its process cannot change", type=row.key), "process"
            )


@guard(Mould)
def mould_keeps_its_hulls_true(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    types = book.every(HullType)
    for change, row in standing(changes):
        if change.old and change.old.type != row.type:
            moved = types[change.old.type].process != types[row.type].process
            if book.count(Hull, col(Hull.mould) == row.key) or (moved and book.among(Moulding, "mould", [row.key])):
                yield change.problem(_("Hulls from {mould} are on record as another type", mould=row.key), "type")


@guard(CutupPoint)
def only_polyethylene_is_cut_up(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    states = book.by_key(HullState, (row.hull for _change, row in standing(changes)))
    for change, row in standing(changes):
        if states[row.hull].process == LAMINATED:
            yield change.problem(_("{hull} is laminated, and laminated hulls have no cut-ups", hull=row.hull), "hull")
