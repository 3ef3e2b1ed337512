"""Records what an inspector ticks: in a lot's sample, after a refusal, or as a hull's own inspection."""

from collections.abc import Collection, Mapping

from qms.errors import Refused
from qms.records.derived import HullState
from qms.records.inspections import Examination, InspectionLot
from qms.records.roles import QA, STAFF
from qms.records.values import NO, NO_VALUE
from qms.rules.inspection import Outcome, names
from qms.text import _
from qms.yard.book import Book
from qms.yard.inspection.schemes import Scheme
from qms.yard.inspection.standing import standing_of, standings_by_hull
from qms.yard.reader import Reader


def tick_sample(book: Book, number: str, unit: str, results: Mapping[str, bool], found: str = "") -> Examination:
    """The first result on each item stands, so a hull that was put right cannot turn its lot's verdict."""
    book.actor.require(STAFF)
    standing = standing_of(book, number)
    if unit not in standing.lot.drawn:
        raise Refused(_("{unit} was not drawn for {number}", unit=unit, number=number))
    hull = unit if standing.lot.type else None
    return _record(book, standing.to_sample.get(unit, []), results, found, hull=hull, inspection=number, sampled=unit)


def items_for(book: Reader, hull: str) -> list[str]:
    """All that a hull can be examined on: its lot's items, its scheme's, and those in force when it was built."""
    state, standing = book.need(HullState, hull), standings_by_hull(book, [hull]).get(hull)
    of_class = book.rules("inspection.lot", state.built_on).limits["hull_items"]
    earlier = [item for each in book.among(Examination, "hull", [hull]) for item in each.nonconforming or ()]
    current = standing.plans if standing else Scheme(book, "type", state.type).items
    return list(dict.fromkeys([*current, *of_class, *earlier]))


def examine(book: Book, hull: str, results: Mapping[str, bool], found: str = "") -> Examination:
    """A hull's own inspection, or a further one. It never counts toward a lot's verdict, nor for switching."""
    book.actor.require(STAFF)
    standing = standings_by_hull(book, [hull]).get(hull)
    if standing and standing.outcome is Outcome.OPEN:
        raise Refused(_("{hull} is in {number}, whose sample comes first", hull=hull, number=standing.lot.key))
    return _record(book, items_for(book, hull), results, found, hull=hull, inspection=standing and standing.lot.key)


def _record(book: Book, open_items: list[str], results: Mapping[str, bool], found: str, **of: object) -> Examination:
    if not results:
        raise Refused(_("Tick at least one item"))
    if closed := [item for item in results if item not in open_items]:
        raise Refused(_("Already ticked, or not to be ticked here: {items}", items=names(closed)))
    if not all(results.values()) and not found.strip():
        raise Refused(_("Say what is nonconforming"), "found")
    cells = {
        "conforming": [item for item, conforms in results.items() if conforms],
        "nonconforming": [item for item, conforms in results.items() if not conforms],
        "found": found,
        "examined_at": book.now,
        "examined_by": book.actor.name,
    }
    return book.need(Examination, book.put_many(Examination, [cells | of]).keys[0])


def name_items(book: Book, number: str, items: Collection[str], named_by: str) -> None:
    """Records the society's decision on which items a refused lot is examined again."""
    book.actor.require(QA)
    standing = standing_of(book, number)
    if standing.outcome is not Outcome.REFUSED or not standing.lot.type:
        raise Refused(_("Only a refused lot of hulls is examined again"))
    if unknown := set(items) - standing.plans.keys():
        raise Refused(_("{items} is no inspection item of this lot", items=names(sorted(unknown))), "items")
    if needed := [tally.item for tally in standing.tallies if not tally.accepted and tally.item not in items]:
        raise Refused(_("The sample did not accept {items}, so that cannot be left out", items=names(needed)), "items")
    if named_by.strip().lower() in NO_VALUE | NO:
        raise Refused(_("Say where the society's decision is written"), "named_by")
    book.put(InspectionLot, named_by, number=number, named_items=list(items), named_by=named_by)
