"""Tests afloat and changes must fit the hulls that they name."""

from collections.abc import Iterator, Sequence
from datetime import date

from qms.errors import Problem
from qms.records.changes import ChangeItem, DesignChange
from qms.records.derived import HullState
from qms.records.handover import MarkingCheck, SeaTrial, TankTest
from qms.records.hulls import Hull, Moulding
from qms.records.kinds import Record
from qms.records.stability import LightweightSurvey, StabilityTest
from qms.records.swamping import SwampTest
from qms.text import _, joined
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.conversions import day_of
from qms.yard.guarding import guard, standing

_DATED: dict[type[Record], str] = {
    StabilityTest: "tested_on",
    LightweightSurvey: "surveyed_on",
    SwampTest: "tested_on",
    TankTest: "tested_on",
    SeaTrial: "tested_on",
    MarkingCheck: "checked_on",
}


@guard(*_DATED)
def tested_once_built(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    states = book.by_key(HullState, (row.hull for _change, row in standing(changes)))
    for change, row in standing(changes):
        column = next(name for name in _DATED.values() if hasattr(row, name))
        if getattr(row, column) < (built := states[row.hull].built_on):
            yield change.problem(_("{hull} was not built until {day}", hull=row.hull, day=built), column)


@guard(Hull, Moulding)
def built_before_it_was_tested(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    """A moulding record can move a hull that was begun without one."""
    begun = book.by_key(Hull, (row.key for _change, row in standing(changes)))
    moved = {row.key: change for change, row in standing(changes) if change.old or row.key in begun}
    states, first = book.by_key(HullState, moved), dict[str, date]()
    for model, column in _DATED.items():
        for hull, day in book.picked(model, ["hull", column], "hull", moved):
            first[hull] = min(day, first.get(hull, day))
    for hull, day in first.items():
        if day < states[hull].built_on:
            said = _("{hull} has a test or check of {day}, so it was built by then", hull=hull, day=day)
            yield moved[hull].problem(said, "built_on" if hasattr(moved[hull].new, "built_on") else "moulded_at")


@guard(DesignChange)
def converted_hull_is_of_the_type(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    states = book.by_key(HullState, (row.hull for _change, row in standing(changes)))
    for change, row in standing(changes):
        if row.hull and (actual := states[row.hull].type) != row.type:
            yield change.problem(_("{hull} is of the type {type}", hull=row.hull, type=actual), "type")


@guard(ChangeItem)
def item_is_known_and_shown(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change, row in standing(changes):
        known = book.rules("change.documents", day_of(book.every(DesignChange)[row.change])).limits["items"]
        if row.item not in known:
            yield change.problem(_("“{text}” is not one of: {options}", text=row.item, options=joined(known)), "item")
        elif not (row.reference or row.file or row.waived):
            yield change.problem(_("Name or attach the document, or say why the item does not apply"), "reference")
