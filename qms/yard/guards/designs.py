"""Changes must fit the hulls that they name."""

from collections.abc import Iterator, Sequence

from qms.errors import Problem
from qms.records.changes import ChangeItem, DesignChange
from qms.records.derived import HullState
from qms.text import _, joined
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.conversions import day_of
from qms.yard.guarding import guard, standing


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
