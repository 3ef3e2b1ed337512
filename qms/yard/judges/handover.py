"""Judges what a type's standards ask of each hull, and links the hull to its type and to its tests afloat."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import groupby
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState, made_on
from qms.records.designs import HullType, StandardsChange
from qms.records.handover import MarkingCheck, SeaTrial, TankTest
from qms.records.kinds import as_dict, table_of
from qms.records.stability import LightweightSurvey, StabilityTest
from qms.records.swamping import SwampTest
from qms.rules import handover
from qms.rules.calculators.open_craft import FIN, IRS
from qms.rules.checks import MISSING
from qms.rules.facts import Facts
from qms.rules.series import Standing
from qms.rules.standards import as_own
from qms.yard import series
from qms.yard.afloat import STABILITY, SWAMP, TYPES_WITH_TESTS, Trial, recorded_for_type, type_tests
from qms.yard.changes import Change, versions
from qms.yard.facts import design_of, facts, in_turn, rules_on
from qms.yard.judges.designs import corrected, types_tested
from qms.yard.judging import Judge, Judged, Rests, own
from qms.yard.reader import Reader
from qms.yard.standards import standards_ever, standards_of

_OPT_IN = ("standards", "spacing_m", "thickness_method", "service", "duty", "foam_absorption_pct")
_NOT_JUDGED = ("entry", "name", "notes", "scheme")


def opts_in(book: Reader, hull_type: str) -> bool:
    """Whether the type states anything that is judged. Hulls of any other cost nothing here."""
    design = book.every(HullType).get(hull_type)
    if design is None:
        return False
    standards = standards_ever(book, hull_type)
    if not any(each.surveyed for each in standards):
        return design.duty is not None
    return any(standards) or bool(design.foam) or any(getattr(design, name) is not None for name in _OPT_IN)


_STATED = sa.or_(table_of(HullType).c.foam, *(table_of(HullType).c[name].is_not(None) for name in _OPT_IN))
HULLS_OPTED_IN = sa.select(col(HullState.key)).where(
    col(HullState.type).in_(sa.select(col(HullType.key)).where(_STATED))
    | col(HullState.type).in_(sa.select(col(StandardsChange.type)))
    | col(HullState.type).in_(TYPES_WITH_TESTS)
)
_TESTED = [sa.select(col(model.hull)) for model in (TankTest, SeaTrial, StabilityTest, SwampTest, MarkingCheck)]


def _by_type(states: Iterable[HullState]) -> dict[str, list[HullState]]:
    ordered = sorted(states, key=lambda state: state.type)
    return {name: list(group) for name, group in groupby(ordered, key=lambda state: state.type)}


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    tanks, trials = book.grouped(TankTest, "hull", keys), book.grouped(SeaTrial, "hull", keys)
    markings, afloat = book.by_key(MarkingCheck, keys), _tests_afloat(book, keys)
    tested = set(book.scalars(TYPES_WITH_TESTS))
    for name, states in _by_type(book.by_key(HullState, keys).values()).items():
        asked, recorded = opts_in(book, name), recorded_for_type(book, name) if name in tested else []
        design_under, tests_under = cache(partial(design_of, book, name)), cache(partial(type_tests, book, name))
        places = series.places(book, name, [state for state in states if IRS in standards_of(state)])
        for state in states:
            hull, standards = state.key, standards_of(state)
            if not (asked or recorded or hull in tanks or hull in trials or hull in afloat or hull in markings):
                continue
            design, rules, made = design_under(standards), rules_on(book, state.built_on), made_on(state)
            by_tank: dict[str, list[Facts]] = {}
            for test in in_turn(tanks.get(hull, ())):
                by_tank.setdefault(test.tank, []).append(facts(TankTest, test))
            checks = [
                handover.tanks(rules, design, by_tank, made),
                handover.sea_trial(
                    rules, design, [facts(SeaTrial, each) for each in in_turn(trials.get(hull, ()))], made
                ),
                handover.marking(rules, design, facts(MarkingCheck, markings.get(hull)), made),
            ]
            if not standards.surveyed:
                checks = [as_own(c) if c and c.verdict is not MISSING else None for c in checks[:2]] + [
                    as_own(checks[2])
                ]
            subjects = [
                (trial.name, test.key)
                for trial, tests in afloat.get(hull, ())
                for test in trial.standing(book, state, tests)
            ]
            subjects += [("types", name)] if asked else []
            for each in tests_under(standards):
                subjects += [(each.trial.name, test.key) for test in each.bearing_on(state.built_on)]
            for each in recorded:
                subjects += [(each.trial.name, test.key) for test in each.bearing_on(state.built_on, asked=False)]
            if place := places.get(hull):
                checks.append(place.check)
                if place.first and place.standing is not Standing.NEEDS_TEST:
                    subjects += _tests_of_first(book, place.first.hull)
            yield Judged(hull, checks, [Rests(hull, *subject) for subject in dict.fromkeys(subjects)])


def _tests_afloat(book: Reader, hulls: Collection[str]) -> dict[str, list[tuple[Trial, list[Any]]]]:
    """Each hull's own tests, in groups within which a repeat can take the place of an earlier one."""
    groups: list[tuple[Trial, dict[str, list[Any]]]] = [
        (STABILITY, book.grouped(StabilityTest, "hull", hulls, standard=standard)) for standard in (IRS, FIN)
    ]
    groups.append((SWAMP, book.grouped(SwampTest, "hull", hulls)))
    found: dict[str, list[tuple[Trial, list[Any]]]] = {}
    for trial, by_hull in groups:
        for hull, tests in by_hull.items():
            found.setdefault(hull, []).append((trial, tests))
    return found


def _tests_of_first(book: Reader, hull: str) -> list[tuple[str, str]]:
    """The tests of the craft that exempts the others of its run."""
    tests = book.among(StabilityTest, "hull", [hull], standard=IRS)
    return [(STABILITY.name, test.key) for test in STABILITY.standing(book, book.need(HullState, hull), tests)]


def _hulls_of(book: Reader, types: Iterable[str]) -> list[str]:
    return book.scalars(sa.select(col(HullState.key)).where(col(HullState.type).in_(set(types))))


def _with_followers(book: Reader, states: Iterable[HullState]) -> Iterator[str]:
    """These hulls, and those whose exemption they bear on."""
    for name, group in _by_type(states).items():
        yield from (state.key for state in group)
        if any(IRS in standards for standards in standards_ever(book, name)):
            yield from (each.key for each in series.around(book, name, [s.built_at for s in group], after=True))


def _hulls_moved(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    tested = set(book.scalars(TYPES_WITH_TESTS))
    asking = tested | {key for key in book.every(HullType) if opts_in(book, key)}
    yield from _with_followers(book, (state for state in versions(changes) if state.type in asking))
    if moved := corrected(changes):
        # A hull takes its tests along, and they may stand for its whole type.
        yield from (state.key for state in moved)
        types = {state.type for state in moved}
        yield from _hulls_of(book, types if types & tested else ())


def _surveyed(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    return _with_followers(book, book.among(HullState, "key", own("hull")(book, changes)))


def _tested(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    yield from _surveyed(book, changes)
    for_type = [c for c in changes if any(getattr(test, "standard", FIN) == FIN for test in versions([c]))]
    yield from _hulls_of(book, types_tested(book, for_type))


def redesigned(book: Reader, changes: Sequence[Change]) -> list[str]:
    def judged(design: HullType) -> dict[str, object]:
        return {name: value for name, value in as_dict(design).items() if name not in _NOT_JUDGED}

    return _hulls_of(book, (c.old.key for c in changes if c.old and c.new and judged(c.old) != judged(c.new)))


def restandardised_types(book: Reader, changes: Sequence[Change]) -> list[str]:
    return _hulls_of(book, (row.type for row in versions(changes)))


HANDOVER = Judge(
    "handover",
    "hulls",
    _run,
    sa.select(sa.union(HULLS_OPTED_IN, *_TESTED).subquery()),
    {
        HullState: _hulls_moved,
        HullType: redesigned,
        StandardsChange: restandardised_types,
        StabilityTest: _tested,
        SwampTest: _tested,
        LightweightSurvey: _surveyed,
        TankTest: own("hull"),
        SeaTrial: own("hull"),
        MarkingCheck: own("hull"),
    },
    order=60,
    evidence=(TankTest, SeaTrial, MarkingCheck, LightweightSurvey, StabilityTest),
    needs_repeat=lambda _book, _hull, finding: finding.rule in ("delivery.tanks", "delivery.sea-trial"),
)
