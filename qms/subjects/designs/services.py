"""Tests afloat: their checks, and which of them stand for a whole type."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.calculating import Rules, Working
from qms.core.checks import FAIL, PASS, Check, Source, Verdict, worst
from qms.core.codes import natural
from qms.core.facts import Facts
from qms.core.standards import FIN, Standards
from qms.register.facts import design_for, design_of, facts, in_turn, rules_on
from qms.rows import table_of
from qms.storage.derived import HullState, made_on
from qms.storage.kinds import Record, kind_of
from qms.storage.read import ReadTransaction
from qms.subjects.designs.records import StabilityTest, SwampTest
from qms.subjects.designs.rules import stability, swamping
from qms.subjects.designs.rules.designs import under, under_annex_a
from qms.subjects.designs.rules.handover import too_early, unanswered


class Trial(NamedTuple):
    """A kind of test, with its rules."""

    model: type[Record]
    plan: Callable[[Rules, Facts, Facts], Working]
    judge: Callable[[Rules, Facts, Facts], list[Check]]

    @property
    def name(self) -> str:
        return kind_of(self.model).name

    def checks(self, tx: ReadTransaction, hull: HullState, test: Any) -> list[Check]:
        """`hull` is the craft that was tested."""
        values = facts(self.model, test)
        first, *others = self.judge(rules_on(tx, test.tested_on), design_for(tx, hull), values)
        early = too_early(values, made_on(hull)) if test.tested_on else []
        return [Check(first.rule, [*first.parts, *early], first.cause), *others]

    def tests_in_force(self, tx: ReadTransaction, hull: HullState, tests: Iterable[Any]) -> list[Any]:
        """Each earlier test of one craft whose failure no later test has cleared, followed by the latest test."""
        *earlier, last = in_turn(tests)
        if not earlier:
            return [last]
        repeats = [
            [
                part.named(check.rule.id, part.id)._replace(sources=(Source(self.name, test.key),))
                for check in self.checks(tx, hull, test)
                for part in check.parts
            ]
            for test in (*earlier, last)
        ]
        unanswered_in = {part.sources[0].key for part in unanswered(repeats)}
        return [*(test for test in earlier if test.key in unanswered_in), last]

    def of_type(self, tx: ReadTransaction, hull_type: str) -> list[Any]:
        table = table_of(self.model)
        of_it = table_of(HullState).select().where(col(HullState.key) == table.c.hull, col(HullState.type) == hull_type)
        return tx.find(self.model, of_it.exists())


STABILITY = Trial(StabilityTest, stability.plan, stability.checks)
SWAMP = Trial(SwampTest, swamping.plan, swamping.checks)


class Outcome(NamedTuple):
    test: Any
    verdict: Verdict
    built_on: date


class TypeTests(NamedTuple):
    """The outcomes of one kind of type test, for the tests that are in force on each craft."""

    rule: str
    trial: Trial
    outcomes: list[Outcome]

    @property
    def passed(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.verdict is PASS]

    def bearing_on(self, built_on: date, *, asked: bool = True) -> list[Any]:
        """The tests that apply to a hull that was built on that day.

        A failure applies up to the next craft that passed. An unfinished test applies only while no test has passed.
        """

        def bears(each: Outcome) -> bool:
            if each.verdict is FAIL:
                later = (other for other in self.passed if other.test.tested_on >= each.test.tested_on)
                return not any(each.built_on < other.built_on <= built_on for other in later)
            return asked and (each.verdict is PASS or not self.passed)

        return [each.test for each in self.outcomes if bears(each)]


_FOR_TYPE = sa.union(
    sa.select(col(SwampTest.hull)), sa.select(col(StabilityTest.hull)).where(col(StabilityTest.standard) == FIN)
)
TYPES_WITH_TESTS = sa.select(col(HullState.type)).where(col(HullState.key).in_(_FOR_TYPE)).correlate(None)


def recorded_for_type(tx: ReadTransaction, hull_type: str) -> list[TypeTests]:
    """The tests that stand for the whole type, whether or not its standards ask for them."""
    finnish = [test for test in STABILITY.of_type(tx, hull_type) if test.standard == FIN]
    return [
        TypeTests("design.swamp-test", SWAMP, _outcomes(tx, SWAMP, SWAMP.of_type(tx, hull_type))),
        TypeTests("design.stability-test", STABILITY, _outcomes(tx, STABILITY, finnish)),
    ]


def type_tests(tx: ReadTransaction, hull_type: str, standards: Standards) -> list[TypeTests]:
    """The tests that these standards ask of one craft of the type."""
    design = design_of(tx, hull_type, standards)
    asked = {SWAMP: under_annex_a(rules_on(tx, design["designed_on"]), design), STABILITY: under(design, FIN)}
    return [each for each in recorded_for_type(tx, hull_type) if asked[each.trial]] if any(asked.values()) else []


def _outcomes(tx: ReadTransaction, trial: Trial, tests: list[Any]) -> list[Outcome]:
    states, found = tx.by_key(HullState, (test.hull for test in tests)), []
    for hull in sorted(states, key=natural):
        for test in trial.tests_in_force(tx, states[hull], (test for test in tests if test.hull == hull)):
            verdict = worst(check.verdict for check in trial.checks(tx, states[hull], test))
            found.append(Outcome(test, verdict, states[hull].built_on))
    return found
