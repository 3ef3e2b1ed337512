"""Judges destructive weld tests, and links each hull to those that stand for its welds."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.records.procedures import Procedure
from qms.records.weld_tests import PARENT, WeldSpecimen
from qms.records.welds import Weld
from qms.rules import welds as rules
from qms.rules.checks import FAIL, PASS, Check, Verdict
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.judging import Judge, Judged, Rests, own, through
from qms.yard.reader import Reader

_KIND = "weld-tests"


def _factor(book: Reader, specimens: Sequence[WeldSpecimen]) -> Check:
    first = specimens[0]
    pulled = [row.strength_mpa for row in specimens if row.piece == PARENT]
    stated = [row.parent_strength_mpa for row in specimens if row.parent_strength_mpa is not None]
    welded = [row.strength_mpa for row in specimens if row.piece != PARENT]
    process = book.every(Procedure)[first.procedure].process
    return rules.factor(book.rules("weld.factor", first.tested_on), process, welded, pulled or stated)


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for test, specimens in book.grouped(WeldSpecimen, "test", keys).items():
        yield Judged(test, [_factor(book, specimens)], {Rests(row.hull, _KIND, test) for row in specimens if row.hull})


FACTOR = Judge(
    "weld-test",
    _KIND,
    _run,
    sa.select(col(WeldSpecimen.test)),
    {WeldSpecimen: own("test"), Procedure: through(WeldSpecimen, "procedure", "process", take="test")},
    label=_("Weld test"),
)


class Sample(NamedTuple):
    """A test that stands for a procedure's welds, rather than for one hull."""

    test: str
    welder: str | None
    day: date
    verdict: Verdict


def _samples(book: Reader, procedures: Collection[str | None]) -> dict[str | None, list[Sample]]:
    tests: dict[str, list[WeldSpecimen]] = {}
    for row in book.among(WeldSpecimen, "procedure", procedures):
        tests.setdefault(row.test, []).append(row)
    found: dict[str | None, list[Sample]] = {}
    for test, rows in tests.items():
        if not any(row.hull for row in rows):
            welder = next((row.welder for row in rows if row.welder), None)
            day = next((row.welded_on for row in rows if row.welded_on), rows[0].tested_on)
            found.setdefault(rows[0].procedure, []).append(Sample(test, welder, day, _factor(book, rows).verdict))
    return found


def _standing_for(samples: Sequence[Sample], welder: str | None, day: date) -> Iterator[str]:
    """The last passed test and all since, and the failed ones up to the next pass.

    Tests have no time of day, so a pass answers neither for a failure nor for a weld of its own day.
    """
    own_tests = [sample for sample in samples if sample.welder is None or welder in (None, sample.welder)]
    passes = [sample.day for sample in own_tests if sample.verdict is PASS and sample.welder in (None, welder)]
    before = max((each for each in passes if each < day), default=date.min)
    after = min((each for each in passes if each > day), default=date.max)
    for sample in own_tests:
        if before <= sample.day <= (after if sample.verdict is FAIL else day):
            yield sample.test


def _reach(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    by_hull = book.grouped(Weld, "hull", keys)
    samples = _samples(book, {weld.procedure for welds in by_hull.values() for weld in welds})
    for hull, welds in by_hull.items():
        jobs = {(weld.procedure, weld.welder, book.calendar.day(weld.welded_at)) for weld in welds}
        tests = {test for name, welder, day in jobs for test in _standing_for(samples.get(name, []), welder, day)}
        yield Judged(hull, [], [Rests(hull, _KIND, test) for test in tests])


def _welded_by(book: Reader, changes: Sequence[Change]) -> list[str]:
    procedures = {row.procedure for row in versions(changes)}
    return book.scalars(sa.select(col(Weld.hull)).where(col(Weld.procedure).in_(procedures)).distinct())


REACH = Judge(
    "weld-test-reach",
    "hulls",
    _reach,
    sa.select(col(Weld.hull)),
    {Weld: own("hull"), WeldSpecimen: _welded_by, Procedure: through(Weld, "procedure", "process", take="hull")},
)
