"""Judges destructive weld tests, and links each hull to those that stand for its welds."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import Finding
from qms.records.instruments import Calibration, Instrument
from qms.records.kinds import kind_of
from qms.records.procedures import Procedure
from qms.records.weld_tests import PARENT, WeldSpecimen
from qms.records.welders import Qualification
from qms.records.welds import Weld
from qms.rules import welds as rules
from qms.rules.checks import FAIL, MISSING, PASS, Check, Part, Source, Verdict
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.instruments import uses_touched
from qms.yard.judging import Judge, Judged, Rests, own, through
from qms.yard.reader import Reader

_KIND = "weld-tests"


def _factor(book: Reader, specimens: Sequence[WeldSpecimen]) -> Check:
    first = specimens[0]
    pulled = [row.strength_mpa for row in specimens if row.piece == PARENT]
    stated = [row.parent_strength_mpa for row in specimens if row.parent_strength_mpa is not None]
    welded = [Source(_KIND, row.key, row.strength_mpa) for row in specimens if row.piece != PARENT]
    process = book.every(Procedure)[first.procedure].process
    return rules.factor(book.rules("weld.factor", first.tested_on), process, welded, pulled or stated)


def _stranger(book: Reader, specimens: Sequence[WeldSpecimen]) -> str | None:
    """The test's welder, if no certificate names them. The name may be misspelt, so the test may be anyone's."""
    known = {None, *(row.welder for row in book.every(Qualification).values())}
    return next((row.welder for row in specimens if row.welder not in known), None)


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for test, specimens in book.grouped(WeldSpecimen, "test", keys).items():
        check, links = _factor(book, specimens), {Rests(row.hull, _KIND, test) for row in specimens if row.hull}
        if check.verdict is not PASS and not links and (welder := _stranger(book, specimens)):
            said = _("No certificate names the welder {welder}, so the test stands for every welder", welder=welder)
            check = Check(check.rule, [*check.parts, Part(MISSING, said).named("stranger", welder)])
        yield Judged(test, [check], links)


def _certified(book: Reader, changes: Sequence[Change]) -> list[WeldSpecimen]:
    return book.among(WeldSpecimen, "welder", own("welder", "welder")(book, changes))


FACTOR = Judge(
    "weld-test",
    _KIND,
    _run,
    sa.select(col(WeldSpecimen.test)),
    {
        WeldSpecimen: own("test"),
        Procedure: through(WeldSpecimen, "procedure", "process", take="test"),
        Qualification: lambda book, changes: [row.test for row in _certified(book, changes)],
    },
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
    doubted = book.grouped(Finding, "subject", tests, judge=f"instruments:{_KIND}")
    for test, rows in tests.items():
        if not any(row.hull for row in rows):
            welder = next((row.welder for row in rows if row.welder), None)
            day = next((row.welded_on for row in rows if row.welded_on), rows[0].tested_on)
            if (verdict := _factor(book, rows).verdict) is not PASS and _stranger(book, rows):
                welder = None
            elif verdict is PASS and test in doubted:
                # A pass bounds a failure only if its testing machine can be trusted.
                verdict = MISSING
            found.setdefault(rows[0].procedure, []).append(Sample(test, welder, day, verdict))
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


def _welded_by(book: Reader, specimens: Iterable[WeldSpecimen]) -> list[str]:
    if not (procedures := {row.procedure for row in specimens}):
        return []
    return book.scalars(sa.select(col(Weld.hull)).where(col(Weld.procedure).in_(procedures)).distinct())


def _recalibrated(book: Reader, changes: Sequence[Change]) -> list[str]:
    return _welded_by(book, uses_touched(book, kind_of(WeldSpecimen), changes))


REACH = Judge(
    "weld-test-reach",
    "hulls",
    _reach,
    sa.select(col(Weld.hull)),
    {
        Weld: own("hull"),
        WeldSpecimen: lambda book, changes: _welded_by(book, versions(changes)),
        Procedure: through(Weld, "procedure", "process", take="hull"),
        Qualification: lambda book, changes: _welded_by(book, _certified(book, changes)),
        Calibration: _recalibrated,
        Instrument: _recalibrated,
    },
    evidence=(WeldSpecimen,),
)
