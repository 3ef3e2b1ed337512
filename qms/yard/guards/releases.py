"""What may still be written about a hull once it is released or has left."""

from collections.abc import Iterator, Sequence

from qms.errors import Problem
from qms.records.derived import HullState
from qms.records.kinds import hull_kinds, kinds
from qms.records.nonconformities import Hold
from qms.records.releases import Departure, Release
from qms.records.roles import QA
from qms.records.settings import Settings
from qms.records.weld_tests import WeldNdt
from qms.records.welds import Weld
from qms.rules import craft_numbers
from qms.text import _, some
from qms.yard.book import Book
from qms.yard.changes import Change, versions
from qms.yard.guarding import guard, standing
from qms.yard.standing import hulls_that_left
from qms.yard.status import across_start_date

# Anyone's entry may place a hold. A kind that a QA manager cannot write, such as an auditor's, stays its writers'.
_OF_A_HULL = [
    kind.model
    for kind in kinds().values()
    if kind.hull_field and kind.model is not Hold and (kind.writers >= QA or not kind.writers)
]


def _kept_to_qa(book: Book, changes: Sequence[Change]) -> list[str]:
    if book.actor.may(QA):
        return []
    return sorted(hulls_that_left(book, {row.hull for row in versions(changes)}))


@guard(*_OF_A_HULL)
def only_qa_corrects_after_release(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    """A new record, such as a late test, is still taken from anyone: bad news must get in."""
    if hulls := _kept_to_qa(book, [change for change in changes if change.old is not None]):
        yield Problem(_("Only a QA manager corrects a hull that is released or has left: {hulls}", hulls=some(hulls)))


@guard(WeldNdt)
def only_qa_corrects_a_test_of_its_welds(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    """Such a test names its weld, and not the hull."""
    welds = book.by_key(Weld, (row.weld for row in versions(change for change in changes if change.old is not None)))
    return iter(only_qa_corrects_after_release(book, [Change(weld, weld) for weld in welds.values()]))


@guard(*(kind.model for kind in hull_kinds()))
def only_qa_describes_a_released_hull_anew(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    if hulls := _kept_to_qa(book, [change for change in changes if change.old is None]):
        yield Problem(_("Only a QA manager corrects a hull that is released or has left: {hulls}", hulls=some(hulls)))


@guard(*(kind.model for kind in kinds().values() if kind.scraps_hull))
def only_qa_scraps_a_hull_that_left(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    if hulls := _kept_to_qa(book, [change for change in changes if change.old is None]):
        said = _(
            "Only a QA manager records the cut-up of a hull that is released or has left: {hulls}", hulls=some(hulls)
        )
        yield Problem(said, "hull")


@guard(Release)
def craft_numbers_are_sound_and_unique(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    numbered = [row for _change, row in standing(changes) if row.cin]
    users = book.grouped(Release, "cin", (each for row in numbered for each in craft_numbers.spellings(row.cin)))
    for row in numbered:
        others = [
            o.hull for each in craft_numbers.spellings(row.cin) for o in users.get(each, ()) if o.hull != row.hull
        ]
        if fault := craft_numbers.fault(row.cin):
            yield Problem(fault, "cin")
        elif others:
            yield Problem(_("{number} is also the craft number of {hulls}", number=row.cin, hulls=some(others)), "cin")


@guard(Release)
def a_release_stays_once_the_hull_has_left(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for hull in book.by_key(Departure, (change.old.key for change in changes if change.new is None)):
        yield Problem(_("{hull} has left the yard, so its release stays. Raise a nonconformity instead", hull=hull))


@guard(Departure)
def leaves_after_it_is_built(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    states = book.by_key(HullState, (row.hull for _change, row in standing(changes)))
    for change, row in standing(changes):
        if row.left_on < (built := states[row.hull].built_on):
            said = _("{hull} was built on {day}, and cannot have left earlier", hull=row.hull, day=built)
            yield change.problem(said, "left_on")


@guard(Settings)
def only_qa_moves_hulls_into_history(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    if not book.actor.may(QA) and (hulls := across_start_date(book, changes)):
        said = _("This would change whether {hulls} count as history. Only a QA manager may do that", hulls=some(hulls))
        yield Problem(said, "start_date")
