"""Judges each hull type, each test afloat, and what a type's standards ask of each hull before delivery."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import groupby
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import MISSING, PASS, Check
from qms.core.facts import Facts
from qms.core.standards import FIN, IRS, LAMINATED, Standards, as_own, failures_only, scope_of
from qms.core.text import _
from qms.gate.judging import Dependency, Judge, JudgeResult, Watch, watch_column
from qms.register.facts import design_of, facts, in_turn, rules_on
from qms.register.materials import Lot, Material
from qms.register.standards import standards_ever, standards_of
from qms.register.types import HullType, StandardsChange
from qms.rows import as_dict, table_of
from qms.storage.derived import Finding, HullState, Link, made_on
from qms.storage.read import ReadTransaction
from qms.storage.references import fields_naming
from qms.storage.row_changes import RowChange, versions
from qms.subjects.designs import series
from qms.subjects.designs.records import LightweightSurvey, MarkingCheck, SeaTrial, StabilityTest, SwampTest, TankTest
from qms.subjects.designs.rules import designs, handover
from qms.subjects.designs.rules import designs as workboats
from qms.subjects.designs.rules.series import SeriesRole
from qms.subjects.designs.services import STABILITY, SWAMP, TYPES_WITH_TESTS, Trial, recorded_for_type, type_tests

_OPT_IN = ("standards", "spacing_m", "thickness_method", "service", "duty", "foam_absorption_pct")
_NOT_JUDGED = ("entry", "name", "notes", "scheme")


_STATED = sa.or_(table_of(HullType).c.foam, *(table_of(HullType).c[name].is_not(None) for name in _OPT_IN))
HULLS_OPTED_IN = sa.select(col(HullState.key)).where(
    col(HullState.type).in_(sa.select(col(HullType.key)).where(_STATED))
    | col(HullState.type).in_(sa.select(col(StandardsChange.type)))
    | col(HullState.type).in_(TYPES_WITH_TESTS)
)
_TESTED = [sa.select(col(model.hull)) for model in (TankTest, SeaTrial, StabilityTest, SwampTest, MarkingCheck)]


def _judge_types(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    """Judges a type under each set of standards that it has had.

    Each check applies to the hulls with those standards.
    """
    for key in tx.every(HullType).keys() & set(keys):
        by_rule: dict[str, dict[Standards, Check]] = {}
        for standards in standards_ever(tx, key):
            for check in filter(None, _checks(tx, key, standards)):
                by_rule.setdefault(check.rule.id, {})[standards] = check
        for checks in by_rule.values():
            worst_of = max(checks.values(), key=lambda check: (check.verdict is not PASS, check.rule.needs_concession))
            yield JudgeResult(key, [worst_of], scope=scope_of(checks))


def _checks(tx: ReadTransaction, key: str, standards: Standards) -> list[Check | None]:
    design = design_of(tx, key, standards)
    rules = rules_on(tx, design["designed_on"])
    tests = [
        designs.type_test(rules(each.rule), [outcome.test.hull for outcome in each.passed])
        for each in type_tests(tx, key, standards)
    ]
    duty = workboats.duty(rules, design)
    if not standards.classed:
        duty = as_own(duty, _("Hull type {type}", type=key))
    return [designs.thickness(rules, design), *designs.scope(rules, design), *tests, designs.foam(rules, design), duty]


def corrected(changes: Sequence[RowChange]) -> list[HullState]:
    """Both versions of each hull that was voided, or moved to another type, day or standard."""
    return versions([change for change in changes if change.old], "type", "built_on", "work_days", "standards")


def types_tested(tx: ReadTransaction, changes: Sequence[RowChange]) -> set[str]:
    return {state.type for state in tx.where_in(HullState, "key", (test.hull for test in versions(changes)))}


DESIGN = Judge(
    "design",
    "types",
    _judge_types,
    sa.select(col(HullType.key)),
    {
        HullType: watch_column(),
        StandardsChange: watch_column("type"),
        SwampTest: types_tested,
        StabilityTest: types_tested,
        HullState: lambda _tx, changes: [state.type for state in corrected(changes)],
    },
)


def _judge_of(trial: Trial) -> Judge:
    def run(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
        tests = tx.by_key(trial.model, keys)
        hulls = {key: test.hull for key, test in tests.items()}  # type: ignore[attr-defined]
        states = tx.by_key(HullState, hulls.values())
        for key, test in tests.items():
            hull = states[hulls[key]]
            checks = trial.checks(tx, hull, test)
            asked = any(standards.surveyed for standards in standards_ever(tx, hull.type))
            yield JudgeResult(key, checks if asked else list(map(failures_only, checks)))

    def of_types(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
        return [test.key for name in {row.type for row in versions(changes)} for test in trial.of_type(tx, name)]

    def of_hulls(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
        return [test.key for test in tx.where_in(trial.model, "hull", (state.key for state in corrected(changes)))]

    def needs_repeat(tx: ReadTransaction, hull: str, finding: Finding) -> bool:
        """A type test on another craft cannot be repeated on this hull.

        An IRS test can: the hull then leaves its run.
        """
        test: Any = tx.get_or_raise(trial.model, finding.subject)
        return test.hull == hull or getattr(test, "standard", None) == IRS

    units = sa.select(table_of(trial.model).c.key)
    return Judge(
        trial.name,
        trial.name,
        run,
        units,
        {trial.model: watch_column(), HullType: of_types, StandardsChange: of_types, HullState: of_hulls},
        needs_repeat=needs_repeat,
    )


STABILITY_TESTS, SWAMP_TESTS = _judge_of(STABILITY), _judge_of(SWAMP)


def opts_in(tx: ReadTransaction, hull_type: str) -> bool:
    """Whether the type states anything that is judged. Hulls of other types can usually be skipped."""
    design = tx.every(HullType).get(hull_type)
    if design is None:
        return False
    standards = standards_ever(tx, hull_type)
    if not any(each.surveyed for each in standards):
        return design.duty is not None
    return any(standards) or bool(design.foam) or any(getattr(design, name) is not None for name in _OPT_IN)


def _by_type(states: Iterable[HullState]) -> dict[str, list[HullState]]:
    ordered = sorted(states, key=lambda state: state.type)
    return {name: list(group) for name, group in groupby(ordered, key=lambda state: state.type)}


def _judge_handover(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    tanks, trials = tx.grouped(TankTest, "hull", keys), tx.grouped(SeaTrial, "hull", keys)
    markings, afloat = tx.by_key(MarkingCheck, keys), _tests_afloat(tx, keys)
    tested = set(tx.scalars(TYPES_WITH_TESTS))
    for name, states in _by_type(tx.by_key(HullState, keys).values()).items():
        asked, recorded = opts_in(tx, name), recorded_for_type(tx, name) if name in tested else []
        design_under, tests_under = cache(partial(design_of, tx, name)), cache(partial(type_tests, tx, name))
        places = series.places(tx, name, [state for state in states if IRS in standards_of(state)])
        for state in states:
            hull, standards = state.key, standards_of(state)
            if not (asked or recorded or hull in tanks or hull in trials or hull in afloat or hull in markings):
                continue
            design, rules, made = design_under(standards), rules_on(tx, state.built_on), made_on(state)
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
                for test in trial.tests_in_force(tx, state, tests)
            ]
            subjects += [("types", name)] if asked else []
            for each in tests_under(standards):
                subjects += [(each.trial.name, test.key) for test in each.bearing_on(state.built_on)]
            for each in recorded:
                subjects += [(each.trial.name, test.key) for test in each.bearing_on(state.built_on, asked=False)]
            if place := places.get(hull):
                checks.append(place.check)
                if place.first and place.role is not SeriesRole.NEEDS_TEST:
                    subjects += _tests_of_first(tx, place.first.hull)
            yield JudgeResult(hull, checks, [Dependency(hull, *subject) for subject in dict.fromkeys(subjects)])


def _tests_afloat(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, list[tuple[Trial, list[Any]]]]:
    """Each hull's own tests, in groups. Within a group, a repeat can replace an earlier test."""
    groups: list[tuple[Trial, dict[str, list[Any]]]] = [
        (STABILITY, tx.grouped(StabilityTest, "hull", hulls, standard=standard)) for standard in (IRS, FIN)
    ]
    groups.append((SWAMP, tx.grouped(SwampTest, "hull", hulls)))
    found: dict[str, list[tuple[Trial, list[Any]]]] = {}
    for trial, by_hull in groups:
        for hull, tests in by_hull.items():
            found.setdefault(hull, []).append((trial, tests))
    return found


def _tests_of_first(tx: ReadTransaction, hull: str) -> list[tuple[str, str]]:
    """The tests of the craft that exempts the others of its run."""
    tests = tx.where_in(StabilityTest, "hull", [hull], standard=IRS)
    return [
        (STABILITY.name, test.key) for test in STABILITY.tests_in_force(tx, tx.get_or_raise(HullState, hull), tests)
    ]


def _hulls_of(tx: ReadTransaction, types: Iterable[str]) -> list[str]:
    return tx.scalars(sa.select(col(HullState.key)).where(col(HullState.type).in_(set(types))))


def _with_followers(tx: ReadTransaction, states: Iterable[HullState]) -> Iterator[str]:
    """These hulls, and the later hulls whose exemption from the stability test may depend on them."""
    for name, group in _by_type(states).items():
        yield from (state.key for state in group)
        if any(IRS in standards for standards in standards_ever(tx, name)):
            yield from (each.key for each in series.around(tx, name, [s.built_at for s in group], after=True))


def _hulls_moved(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    tested = set(tx.scalars(TYPES_WITH_TESTS))
    asking = tested | {key for key in tx.every(HullType) if opts_in(tx, key)}
    yield from _with_followers(tx, (state for state in versions(changes) if state.type in asking))
    if moved := corrected(changes):
        # A hull's tests move with the hull, and they may stand for its whole type.
        yield from (state.key for state in moved)
        types = {state.type for state in moved}
        yield from _hulls_of(tx, types if types & tested else ())


def _surveyed(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    return _with_followers(tx, tx.where_in(HullState, "key", watch_column("hull")(tx, changes)))


def _tested(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    yield from _surveyed(tx, changes)
    for_type = [c for c in changes if any(getattr(test, "standard", FIN) == FIN for test in versions([c]))]
    yield from _hulls_of(tx, types_tested(tx, for_type))


def redesigned(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    def judged(design: HullType) -> dict[str, object]:
        return {name: value for name, value in as_dict(design).items() if name not in _NOT_JUDGED}

    return _hulls_of(tx, (c.old.key for c in changes if c.old and c.new and judged(c.old) != judged(c.new)))


def restandardised_types(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    return _hulls_of(tx, (row.type for row in versions(changes)))


HANDOVER = Judge(
    "handover",
    "hulls",
    _judge_handover,
    sa.select(sa.union(HULLS_OPTED_IN, *_TESTED).subquery()),
    {
        HullState: _hulls_moved,
        HullType: redesigned,
        StandardsChange: restandardised_types,
        StabilityTest: _tested,
        SwampTest: _tested,
        LightweightSurvey: _surveyed,
        TankTest: watch_column("hull"),
        SeaTrial: watch_column("hull"),
        MarkingCheck: watch_column("hull"),
    },
    order=60,
    evidence=(TankTest, SeaTrial, MarkingCheck, LightweightSurvey, StabilityTest),
    needs_repeat=lambda _tx, _hull, finding: finding.rule in ("delivery.tanks", "delivery.sea-trial"),
)


def _proved(tx: ReadTransaction) -> list[str]:
    return [key for key, design in tx.every(HullType).items() if design.process != LAMINATED and opts_in(tx, key)]


def _judge_polymers(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    proved = {name: design_of(tx, name) for name in _proved(tx)}
    states = {hull: s for hull, s in tx.by_key(HullState, keys if proved else ()).items() if s.type in proved}
    states = {hull: state for hull, state in states.items() if standards_of(state).classed}
    for hull, links in tx.grouped(Link, "hull", states, subject_kind="materials").items():
        design = proved[states[hull].type]
        used = {link.subject: tx.every(Material)[link.subject].polymer for link in links}
        yield JudgeResult(hull, [designs.polymer(rules_on(tx, design["designed_on"]), design, used)])


def _if_any_is_proved(watch: Watch) -> Watch:
    return lambda tx, changes: watch(tx, changes) if _proved(tx) else ()


def _made_from(subject_kind: str, field: str) -> Watch:
    def watch(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
        corrected = versions((change for change in changes if change.old), field)
        return [
            link.hull for link in tx.where_in(Link, "subject", (r.key for r in corrected), subject_kind=subject_kind)
        ]

    return watch


POLYMER = Judge(
    "polymer",
    "hulls",
    _judge_polymers,
    HULLS_OPTED_IN,
    {
        HullState: _if_any_is_proved(watch_column("key", "type", "standards")),
        **{
            kind.model: _if_any_is_proved(watch_column("hull"))
            for kind, _spec in fields_naming("lots")
            if kind.builds or kind.begins_hull
        },
        Lot: _made_from("lots", "material"),
        Material: _made_from("materials", "polymer"),
        HullType: redesigned,
        StandardsChange: restandardised_types,
    },
    order=60,
    evidence=(HullType,),
)
