"""Judges each laminated hull on the tests that stand for it."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from sqlmodel import col

from qms.records.derived import HullState, made_on
from qms.records.designs import LAMINATED, HullType
from qms.records.kinds import kind_of
from qms.records.laminate_tests import A_RUN, Specimen
from qms.rules.laminates import FLEXURAL_STRENGTH, PROPERTIES, as_designed
from qms.yard.changes import Change, versions
from qms.yard.facts import rules_on
from qms.yard.judges.instruments import Measured, instrument_judge
from qms.yard.judges.layup import LAMINATED_HULLS
from qms.yard.judging import Judge, Judged, through
from qms.yard.laminate_tests import checked, named_by, scopes_of, tests_for
from qms.yard.reader import Reader
from qms.yard.standards import standards_of

_LIMITS = [
    "flexural_mpa",
    *(name for name in kind_of(HullType).specs if name.endswith(("_min_mpa", "_min_pct", "_max_pct"))),
]


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    states = [state for state in book.by_key(HullState, keys).values() if state.process == LAMINATED]
    tests = tests_for(book, states)
    sources = book.by_key(HullState, (test.hull for own in tests.values() for test in own))
    for state in states:
        rule, own = rules_on(book, made_on(state)), tests[state.key]
        series = {
            name: [test.series(state.key, sources[test.hull]) for test in own if test.property == name]
            for name in PROPERTIES
        }
        checks = [checked(book, state, name, series[name]) for name in PROPERTIES]
        if standards_of(state).classed and (claimed := book.every(HullType)[state.type].flexural_mpa):
            flexural = rule(PROPERTIES[FLEXURAL_STRENGTH].rule)
            checks.append(as_designed(rule("design.laminate"), flexural, claimed, series[FLEXURAL_STRENGTH]))
        yield Judged(state.key, checks)


def _moved(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    """A corrected hull may be the source of a type's test, or the end of a run."""
    laminated = [c for c in changes if c.row.process == LAMINATED or (c.old and c.old.process == LAMINATED)]
    yield from (change.row.key for change in laminated)
    if types := {row.type for row in versions((c for c in laminated if c.old), "type", "built_on", "work_days")}:
        yield from book.scalars(LAMINATED_HULLS.where(col(HullState.type).in_(types)))


def _reached(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    rows = versions(changes)
    yield from (row.hull for row in rows)
    # A specimen that states no scope still counts in a test whose other specimens do.
    tests = {(row.hull, row.tested_on) for row in rows}
    beside = [
        row for row in book.among(Specimen, "hull", (row.hull for row in rows)) if (row.hull, row.tested_on) in tests
    ]
    scopes = scopes_of([*rows, *beside])
    states = named_by(book, scopes)
    for scope in (scope for scope in scopes if scope.hull in states):
        hulls = LAMINATED_HULLS.where(col(HullState.type) == states[scope.hull].type)
        days = [states[end].built_on for end in (scope.run_from, scope.run_to) if end in states]
        if scope.stands_for == A_RUN and days:
            hulls = hulls.where(col(HullState.built_on).between(min(days), max(days)))
        yield from book.scalars(hulls)


LAMINATES = Judge(
    "laminate",
    "hulls",
    _run,
    LAMINATED_HULLS,
    {HullState: _moved, Specimen: _reached, HullType: through(HullState, "type", *_LIMITS)},
    order=15,
    evidence=(Specimen,),
)


def _specimens(book: Reader, hulls: Collection[str]) -> dict[str, list[Any]]:
    tests = tests_for(book, book.by_key(HullState, hulls).values())
    return {hull: [row for test in each for row in test.specimens] for hull, each in tests.items()}


SPECIMEN_INSTRUMENTS = instrument_judge(
    kind_of(Specimen), Measured("hulls", _specimens, LAMINATES.units, LAMINATES.watches)
)
