"""Which laminate tests stand for which hulls."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import reduce
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import FAIL, NO_LIMITS, PASS, Cause, Check, Limits, Part, Source
from qms.core.codes import natural
from qms.core.rulebook import Rule
from qms.core.standards import stricter
from qms.core.text import Text, _
from qms.register.standards import rule_for, standards_of
from qms.register.types import HullType
from qms.storage.derived import HullState, made_on, rank
from qms.storage.kinds import join_key
from qms.storage.read import ReadTransaction
from qms.subjects.laminating.records import A_RUN, ITS_TYPE, Specimen
from qms.subjects.laminating.rules import laminates as rules
from qms.subjects.laminating.rules.laminates import Series

WIDE = (A_RUN, ITS_TYPE)


class Scope(NamedTuple):
    """The further hulls for which specimens from `hull` stand."""

    hull: str
    stands_for: str
    run_from: str | None
    run_to: str | None

    def covers(self, state: HullState, states: Mapping[str, HullState]) -> bool:
        """`states` holds the hulls that the scope names."""
        if states[self.hull].type != state.type:
            return False
        if self.stands_for == ITS_TYPE:
            return True
        ends = [states[end or self.hull] for end in (self.run_from, self.run_to)]
        # A renamed hull keeps its old place, but a reader uses the present numbers. So either order counts.
        return any(min(map(order, ends)) <= order(state) <= max(map(order, ends)) for order in (place, _present_place))


def place(state: HullState) -> Any:
    """Hulls run in order of their day, and then of their number."""
    return state.built_on, rank(state)


def _present_place(state: HullState) -> Any:
    return state.built_on, natural(state.key)


def scopes_of(specimens: Iterable[Specimen]) -> set[Scope]:
    return {Scope(row.hull, row.stands_for, row.run_from, row.run_to) for row in specimens if row.stands_for in WIDE}


def named_by(tx: ReadTransaction, scopes: Iterable[Scope]) -> dict[str, HullState]:
    return tx.by_key(HullState, (hull for scope in scopes for hull in (scope.hull, scope.run_from, scope.run_to)))


@dataclass
class Tested:
    """The specimens of one property in one test."""

    hull: str
    tested_on: date
    test: str | None
    property: str
    specimens: list[Specimen]
    inherits_scope: bool = False
    """True if the test failed, and so also counts where another test of the same hull and property stands."""

    def name(self, seen_from: str) -> Text:
        day = (
            _("test {test} of {day}", test=self.test, day=self.tested_on)
            if self.test
            else _("test of {day}", day=self.tested_on)
        )
        return day if seen_from == self.hull else _("{test} on {hull}", test=day, hull=self.hull)

    def series(self, seen_from: str, source: HullState) -> Series:
        """`source` is the hull that the specimens came from."""
        cause, doubt, built_on = None, None, made_on(source)
        if self.tested_on < built_on:
            arguments = {"day": self.tested_on, "hull": self.hull, "built": built_on}
            doubt = _("The specimens are dated {day}, before {hull} was built on {built}", **arguments)
        if self.inherits_scope or scopes_of(self.specimens):
            cause = Cause(cause_of(self), _("Laminate {test}", test=self.name("")))
        specimens = [Source("laminate-tests", row.key, row.value) for row in self.specimens]
        return Series(self.name(seen_from), join_key(self.tested_on, self.test), specimens, cause, doubt)


def key_of_test(part: Specimen | Tested) -> str:
    """The key that all specimens of one test share, whatever their property."""
    return join_key(part.hull, part.tested_on, part.test)


def cause_of(part: Specimen | Tested) -> str:
    """The id of the cause that is shared by all failures of a test that stands for many hulls."""
    return f"laminate-test:{key_of_test(part)}"


class Result(NamedTuple):
    tested: Tested
    check: Check
    limits: Limits


def rules_for(tx: ReadTransaction, hull: HullState, name: str) -> tuple[Rule | None, Rule | None]:
    """The class's rule on a property of the hull's laminate and the yard's own, where each applies."""
    standards, design = standards_of(hull), tx.every(HullType)[hull.type]
    rule, limits = tx.rules(rules.PROPERTIES[name].rule, made_on(hull)), {}
    if name == rules.GLASS_CONTENT:
        limits = {"min_pct": design.glass_min_pct, "max_pct": design.glass_max_pct}
    else:
        limits = {"min_mpa": getattr(design, name.replace("_mpa", "_min_mpa"))}
    own = None
    if standards.own and any(limit is not None for limit in limits.values()):
        source = _("Hull type {type}", type=hull.type)
        own = rule.stated_in(source, **limits, specimens=1, passing_min_pct=0, spread_max_points=None)
    return rule if standards.classed else None, own


def checked(tx: ReadTransaction, hull: HullState, name: str, tests: Sequence[Series]) -> Check | None:
    return stricter(*(rules.tested(rule, name, tests) if rule else None for rule in rules_for(tx, hull, name)))


def limits_for(tx: ReadTransaction, hull: HullState, name: str) -> Limits:
    """What a single specimen is compared with."""
    return reduce(Limits.within, (rules.limits_of(rule, name) for rule in rules_for(tx, hull, name) if rule), NO_LIMITS)


def result_of(tx: ReadTransaction, tested: Tested, hull: HullState) -> Result:
    """One property of one test on its own, by the rules of that hull."""
    series = tested.series(hull.key, tx.get_or_raise(HullState, tested.hull))
    check = checked(tx, hull, tested.property, [series])
    if check is None:
        rule = rule_for(tx, rules.PROPERTIES[tested.property].rule, hull.built_on, standards_of(hull))
        message = _(
            "{label} is not judged: the type states no limit for it", label=rules.PROPERTIES[tested.property].label
        )
        check = Check(rule, [Part(PASS, message)])
    return Result(tested, check, limits_for(tx, hull, tested.property))


def gathered(specimens: Iterable[Specimen]) -> list[Tested]:
    """Specimens by test and property, the oldest test first."""
    groups: dict[tuple[str, date, str | None, str], list[Specimen]] = {}
    order = list(rules.PROPERTIES).index
    for row in sorted(
        specimens, key=lambda r: (r.tested_on, r.hull, r.test or "", order(r.property), natural(r.specimen))
    ):
        groups.setdefault((row.hull, row.tested_on, row.test, row.property), []).append(row)
    return [Tested(*identity, rows) for identity, rows in groups.items()]


def tests_for(tx: ReadTransaction, hulls: Collection[HullState]) -> dict[str, list[Tested]]:
    """Each hull's own tests, and those of other hulls that stand for it.

    A hull that rests on another hull's test is also reached by that hull's failed tests of the same property.
    """
    if not hulls:
        return {}
    columns = (col(Specimen.hull), col(Specimen.stands_for), col(Specimen.run_from), col(Specimen.run_to))
    scopes = [Scope(*row) for row in tx.rows(sa.select(*columns).where(col(Specimen.stands_for).in_(WIDE)).distinct())]
    states = named_by(tx, scopes)
    covered = {scope: {hull.key for hull in hulls if scope.covers(hull, states)} for scope in scopes}
    found: dict[str, list[Tested]] = {hull.key: [] for hull in hulls}
    sources = found.keys() | {scope.hull for scope, reached in covered.items() if reached}
    tests, by_key = gathered(tx.where_in(Specimen, "hull", sources)), {hull.key: hull for hull in hulls}
    sampled: dict[tuple[str, str], set[Scope]] = {}
    for tested in tests:
        sampled.setdefault((tested.hull, tested.property), set()).update(scopes_of(tested.specimens))
    for tested in tests:
        stated = {tested.hull}.union(*(covered[scope] for scope in scopes_of(tested.specimens)))
        wider = sampled[tested.hull, tested.property]
        for hull in stated.union(*(covered[scope] for scope in wider)) & found.keys():
            if wider and result_of(tx, tested, by_key[hull]).check.verdict is FAIL:
                found[hull].append(replace(tested, inherits_scope=True))
            elif hull in stated:
                found[hull].append(tested)
    return found
