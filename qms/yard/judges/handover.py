"""Judges what a type's standards ask of each hull, and links the hull to its type and to its tests afloat."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.designs import HullType
from qms.records.handover import MarkingCheck, SeaTrial, TankTest
from qms.records.kinds import as_dict, table_of
from qms.records.stability import LightweightSurvey, StabilityTest
from qms.records.swamping import SwampTest
from qms.rules import handover
from qms.rules.calculators.open_craft import FIN, IRS
from qms.rules.designs import under
from qms.rules.series import Standing
from qms.yard import series
from qms.yard.afloat import STABILITY, SWAMP, type_tests
from qms.yard.changes import Change, versions
from qms.yard.facts import design_of, facts, latest, rules_on
from qms.yard.judges.designs import corrected, types_tested
from qms.yard.judging import Judge, Judged, Rests, own
from qms.yard.reader import Reader

_OPT_IN = ("standards", "spacing_m", "thickness_method", "service", "duty", "foam_absorption_pct")
_NOT_JUDGED = ("entry", "name", "notes", "scheme")


def opts_in(design: HullType) -> bool:
    """Whether the type states anything that is judged. Hulls of any other cost nothing here."""
    return bool(design.foam) or any(getattr(design, name) is not None for name in _OPT_IN)


_STATED = sa.or_(table_of(HullType).c.foam, *(table_of(HullType).c[name].is_not(None) for name in _OPT_IN))
HULLS_OPTED_IN = sa.select(col(HullState.key)).where(
    col(HullState.type).in_(sa.select(col(HullType.key)).where(_STATED))
)
_TESTED = [sa.select(col(model.hull)) for model in (TankTest, SeaTrial, StabilityTest, SwampTest)]


def _by_type(states: Iterable[HullState]) -> dict[str, list[HullState]]:
    ordered = sorted(states, key=lambda state: state.type)
    return {name: list(group) for name, group in groupby(ordered, key=lambda state: state.type)}


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    tanks, trials = book.grouped(TankTest, "hull", keys), latest(book.among(SeaTrial, "hull", keys))
    markings, own_tests = book.by_key(MarkingCheck, keys), dict[str, list[tuple[str, str]]]()
    inclined = book.among(StabilityTest, "hull", keys)
    groups = [(STABILITY, latest(test for test in inclined if test.standard == standard)) for standard in (IRS, FIN)]
    for trial, tests in [*groups, (SWAMP, latest(book.among(SwampTest, "hull", keys)))]:
        for hull, test in tests.items():
            own_tests.setdefault(hull, []).append((trial.name, test.key))
    for name, states in _by_type(book.by_key(HullState, keys).values()).items():
        design, asked = design_of(book, name), opts_in(book.every(HullType)[name])
        for_type = type_tests(book, name)
        places = series.places(book, name, states) if under(design, IRS) else {}
        for state in states:
            hull, rules = state.key, rules_on(book, state.built_on)
            if not (asked or hull in tanks or hull in trials or hull in own_tests):
                continue
            tank_tests = [facts(TankTest, test) for _tank, test in sorted(latest(tanks.get(hull, ()), "tank").items())]
            checks = [
                handover.tanks(rules, design, tank_tests),
                handover.sea_trial(rules, design, facts(SeaTrial, trials[hull]) if hull in trials else None),
                handover.marking(rules, design, facts(MarkingCheck, markings.get(hull))),
            ]
            subjects = own_tests.get(hull, []) + ([("types", name)] if asked else [])
            subjects += [(each.trial.name, test.key) for each in for_type for test in each.bearing_on(state.built_on)]
            if place := places.get(hull):
                checks.append(place.check)
                if place.first and place.first.test and place.standing is not Standing.NEEDS_TEST:
                    subjects.append((STABILITY.name, place.first.test["key"]))
            yield Judged(hull, checks, [Rests(hull, *subject) for subject in subjects])


def _hulls_of(book: Reader, types: Iterable[str]) -> list[str]:
    return book.scalars(sa.select(col(HullState.key)).where(col(HullState.type).in_(set(types))))


def _with_followers(book: Reader, states: Iterable[HullState]) -> Iterator[str]:
    """These hulls, and those whose exemption they bear on."""
    for name, group in _by_type(states).items():
        yield from (state.key for state in group)
        if IRS in (book.every(HullType)[name].standards or ()):
            yield from (each.key for each in series.around(book, name, [s.built_at for s in group], after=True))


def _hulls_moved(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    asking = {key for key, design in book.every(HullType).items() if opts_in(design)}
    yield from _with_followers(book, (state for state in versions(changes) if state.type in asking))
    if moved := corrected(changes):
        # A hull takes its tests along, and they may stand for its whole type.
        yield from (state.key for state in moved)
        yield from _hulls_of(book, (name for name in asking & {s.type for s in moved} if type_tests(book, name)))


def _surveyed(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    return _with_followers(book, book.among(HullState, "key", own("hull")(book, changes)))


def _tested(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    yield from _surveyed(book, changes)
    for_type = [c for c in changes if any(getattr(test, "standard", FIN) == FIN for test in versions([c]))]
    yield from _hulls_of(book, (name for name in types_tested(book, for_type) if opts_in(book.every(HullType)[name])))


def redesigned(book: Reader, changes: Sequence[Change]) -> list[str]:
    def judged(design: HullType) -> dict[str, object]:
        return {name: value for name, value in as_dict(design).items() if name not in _NOT_JUDGED}

    return _hulls_of(book, (c.old.key for c in changes if c.old and c.new and judged(c.old) != judged(c.new)))


HANDOVER = Judge(
    "handover",
    "hulls",
    _run,
    sa.select(sa.union(HULLS_OPTED_IN, *_TESTED).subquery()),
    {
        HullState: _hulls_moved,
        HullType: redesigned,
        StabilityTest: _tested,
        SwampTest: _tested,
        LightweightSurvey: _surveyed,
        TankTest: own("hull"),
        SeaTrial: own("hull"),
        MarkingCheck: own("hull"),
    },
    order=60,
)
