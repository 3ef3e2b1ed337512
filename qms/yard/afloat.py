"""Tests afloat: their checks, and which of them stand for a whole type."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sqlmodel import col

from qms.ordering import natural
from qms.records.derived import HullState
from qms.records.kinds import Record, kind_of, table_of
from qms.records.stability import StabilityTest
from qms.records.swamping import SwampTest
from qms.rules import stability, swamping
from qms.rules.calculating import Rules, Working
from qms.rules.calculators.open_craft import FIN
from qms.rules.checks import MISSING, PASS, Check, worst
from qms.rules.designs import under, under_annex_a
from qms.rules.facts import Facts
from qms.yard.facts import design_of, facts, latest, rules_on
from qms.yard.reader import Reader


class Trial(NamedTuple):
    """A kind of test, with its rules."""

    model: type[Record]
    plan: Callable[[Rules, Facts, Facts], Working]
    judge: Callable[[Rules, Facts, Facts], list[Check]]

    @property
    def name(self) -> str:
        return kind_of(self.model).name

    def checks(self, book: Reader, hull_type: str, test: Any) -> list[Check]:
        return self.judge(rules_on(book, test.tested_on), design_of(book, hull_type), facts(self.model, test))

    def of_type(self, book: Reader, hull_type: str) -> list[Any]:
        table = table_of(self.model)
        of_it = table_of(HullState).select().where(col(HullState.key) == table.c.hull, col(HullState.type) == hull_type)
        return book.find(self.model, of_it.exists())


STABILITY = Trial(StabilityTest, stability.plan, stability.checks)
SWAMP = Trial(SwampTest, swamping.plan, swamping.checks)


class TypeTests(NamedTuple):
    rule: str
    trial: Trial
    tests: list[Any]


def type_tests(book: Reader, hull_type: str) -> list[TypeTests]:
    """The tests that a type's standards ask of one of its craft, and those on record that stand for it."""
    design, found = design_of(book, hull_type), []
    if under_annex_a(rules_on(book, design["designed_on"]), design):
        tests = SWAMP.of_type(book, hull_type)
        found.append(TypeTests("design.swamp-test", SWAMP, _standing(book, hull_type, SWAMP, tests)))
    if under(design, FIN):
        tests = [test for test in STABILITY.of_type(book, hull_type) if test.standard == FIN]
        found.append(TypeTests("design.stability-test", STABILITY, _standing(book, hull_type, STABILITY, tests)))
    return found


def _standing(book: Reader, hull_type: str, trial: Trial, tests: list[Any]) -> list[Any]:
    """Each craft's latest test. One that is still being filled in does not unsettle a type that has a passed one."""
    each = sorted(latest(tests).values(), key=lambda test: natural(test.hull))
    verdicts = [worst(check.verdict for check in trial.checks(book, hull_type, test)) for test in each]
    return [
        test for test, verdict in zip(each, verdicts, strict=True) if verdict is not MISSING or PASS not in verdicts
    ]
