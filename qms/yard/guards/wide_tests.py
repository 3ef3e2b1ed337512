"""A test that answers for other hulls is moved or narrowed only by a QA manager: later hulls would go free unseen."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from qms.errors import Problem
from qms.records.derived import HullState
from qms.records.hulls import Hull, Moulding
from qms.records.laminate_tests import Specimen
from qms.records.nonconformities import Nonconformity
from qms.records.roles import QA
from qms.records.stability import StabilityTest
from qms.records.swamping import SwampTest
from qms.records.weld_tests import SCOPE, WeldSpecimen
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Change, versions
from qms.yard.guarding import altering, guard
from qms.yard.laminate_tests import WIDE

_PLACE = ("type", "mould", "moulded_at", "built_on")


def _tested_for_others(book: Book, hulls: Collection[str]) -> set[str]:
    tested = {test.hull for test in book.among(StabilityTest, "hull", hulls)}
    tested |= {test.hull for test in book.among(SwampTest, "hull", hulls)}
    for column in ("hull", "run_from", "run_to"):
        tested |= {getattr(row, column) for row in book.among(Specimen, column, hulls) if row.stands_for in WIDE}
    return tested


@guard(Hull, Moulding)
def only_qa_moves_a_tested_hull(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    moved = {change.new.key: change for change in altering(book, changes, _PLACE)}
    tested = _tested_for_others(book, moved)
    for hull, state in book.by_key(HullState, moved).items():
        if state.cut_up:
            said = _("{hull} was cut up, so only a QA manager corrects its mould or when it was built", hull=hull)
            yield moved[hull].problem(said)
        elif hull in tested:
            said = _(
                "Other hulls rest on a test that names {hull}, so only a QA manager corrects its type, mould or day",
                hull=hull,
            )
            yield moved[hull].problem(said)


def _once_failed(book: Book, kind_name: str, tests: Iterable[str]) -> list[str]:
    """The nonconformity tells, since a correction may have cleared the finding."""
    causes = {f"{kind_name}:{test}": test for test in tests}
    return [causes[cause] for cause in book.grouped(Nonconformity, "cause", causes)]


def _kept_to_qa(column: str = "") -> Problem:
    return Problem(_("This test failed, so only a QA manager changes what it stands for"), column)


@guard(StabilityTest)
def only_qa_changes_the_standard_of_a_failed_test(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    if _once_failed(book, "stability-tests", (change.new.key for change in altering(book, changes, ["standard"]))):
        yield _kept_to_qa("standard")


def _scope(specimens: Iterable[WeldSpecimen]) -> set[tuple[str, object]]:
    return {(name, value) for row in specimens for name in SCOPE if (value := getattr(row, name))}


@guard(WeldSpecimen)
def only_qa_narrows_a_failed_weld_test(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    """Filling a blank narrows it too, and so does a further specimen that names a hull or a welder."""
    failed = _once_failed(book, "weld-tests", () if book.actor.may(QA) else (row.test for row in versions(changes)))
    earlier = {change.row.key: change.old for change in reversed(changes)}
    for specimens in book.grouped(WeldSpecimen, "test", failed).values():
        before = [old for row in specimens if (old := earlier.get(row.key, row))]
        if altered := sorted(name for name, _value in _scope(before) ^ _scope(specimens)):
            yield _kept_to_qa(altered[0])
