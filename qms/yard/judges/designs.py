"""Judges each hull type by what it states, and each test afloat."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import Finding, HullState
from qms.records.designs import HullType, StandardsChange
from qms.records.kinds import table_of
from qms.records.stability import StabilityTest
from qms.records.swamping import SwampTest
from qms.rules import designs, workboats
from qms.rules.calculators.open_craft import IRS
from qms.rules.checks import PASS, Check
from qms.rules.standards import Standards, as_own, failures_only, scope_of
from qms.text import _
from qms.yard.afloat import STABILITY, SWAMP, Trial, type_tests
from qms.yard.changes import Change, versions
from qms.yard.facts import design_of, rules_on
from qms.yard.judging import Judge, Judged, own
from qms.yard.reader import Reader
from qms.yard.standards import standards_ever


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    """A type is judged under each set of standards that it has had, and a check bears on the hulls of those."""
    for key in book.every(HullType).keys() & set(keys):
        by_rule: dict[str, dict[Standards, Check]] = {}
        for standards in standards_ever(book, key):
            for check in filter(None, _checks(book, key, standards)):
                by_rule.setdefault(check.rule.id, {})[standards] = check
        for checks in by_rule.values():
            worst_of = max(checks.values(), key=lambda check: (check.verdict is not PASS, check.rule.needs_concession))
            yield Judged(key, [worst_of], scope=scope_of(checks))


def _checks(book: Reader, key: str, standards: Standards) -> list[Check | None]:
    design = design_of(book, key, standards)
    rules = rules_on(book, design["designed_on"])
    tests = [
        designs.type_test(rules(each.rule), [outcome.test.hull for outcome in each.passed])
        for each in type_tests(book, key, standards)
    ]
    duty = workboats.duty(rules, design)
    if not standards.classed:
        duty = as_own(duty, _("Hull type {type}", type=key))
    return [designs.thickness(rules, design), *designs.scope(rules, design), *tests, designs.foam(rules, design), duty]


def corrected(changes: Sequence[Change]) -> list[HullState]:
    """Both versions of each hull that was voided, or moved to another type, day or standard."""
    return versions([change for change in changes if change.old], "type", "built_on", "work_days", "standards")


def types_tested(book: Reader, changes: Sequence[Change]) -> set[str]:
    return {state.type for state in book.among(HullState, "key", (test.hull for test in versions(changes)))}


DESIGN = Judge(
    "design",
    "types",
    _run,
    sa.select(col(HullType.key)),
    {
        HullType: own(),
        StandardsChange: own("type"),
        SwampTest: types_tested,
        StabilityTest: types_tested,
        HullState: lambda _book, changes: [state.type for state in corrected(changes)],
    },
)


def _judge_of(trial: Trial) -> Judge:
    def run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
        tests = book.by_key(trial.model, keys)
        hulls = {key: test.hull for key, test in tests.items()}  # type: ignore[attr-defined]
        states = book.by_key(HullState, hulls.values())
        for key, test in tests.items():
            hull = states[hulls[key]]
            checks = trial.checks(book, hull, test)
            asked = any(standards.surveyed for standards in standards_ever(book, hull.type))
            yield Judged(key, checks if asked else list(map(failures_only, checks)))

    def of_types(book: Reader, changes: Sequence[Change]) -> list[str]:
        return [test.key for name in {row.type for row in versions(changes)} for test in trial.of_type(book, name)]

    def of_hulls(book: Reader, changes: Sequence[Change]) -> list[str]:
        return [test.key for test in book.among(trial.model, "hull", (state.key for state in corrected(changes)))]

    def needs_repeat(book: Reader, hull: str, finding: Finding) -> bool:
        """Another craft's test for the type cannot be repeated on this hull. An IRS test can: it leaves the run."""
        test: Any = book.need(trial.model, finding.subject)
        return test.hull == hull or getattr(test, "standard", None) == IRS

    units = sa.select(table_of(trial.model).c.key)
    return Judge(
        trial.name,
        trial.name,
        run,
        units,
        {trial.model: own(), HullType: of_types, StandardsChange: of_types, HullState: of_hulls},
        needs_repeat=needs_repeat,
    )


STABILITY_TESTS, SWAMP_TESTS = _judge_of(STABILITY), _judge_of(SWAMP)
