"""Judges each hull type by what it states, and each test afloat."""

from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.designs import HullType
from qms.records.kinds import table_of
from qms.records.stability import StabilityTest
from qms.records.swamping import SwampTest
from qms.rules import designs, workboats
from qms.yard.afloat import STABILITY, SWAMP, Trial, type_tests
from qms.yard.changes import Change, versions
from qms.yard.facts import design_of, rules_on
from qms.yard.judging import Judge, Judged, own
from qms.yard.reader import Reader


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for key in book.every(HullType).keys() & set(keys):
        design = design_of(book, key)
        rules = rules_on(book, design["designed_on"])
        checks = [*designs.scope(rules, design)]
        checks += [
            designs.type_test(rules(each.rule), [o.test.hull for o in each.passed]) for each in type_tests(book, key)
        ]
        yield Judged(
            key, [designs.thickness(rules, design), *checks, designs.foam(rules, design), workboats.duty(rules, design)]
        )


def corrected(changes: Sequence[Change]) -> list[HullState]:
    """Both versions of each hull that was voided, or moved to another type or day."""
    return versions([change for change in changes if change.old], "type", "built_on")


def types_tested(book: Reader, changes: Sequence[Change]) -> set[str]:
    return {state.type for state in book.among(HullState, "key", (test.hull for test in versions(changes)))}


DESIGN = Judge(
    "design",
    "types",
    _run,
    sa.select(col(HullType.key)),
    {
        HullType: own(),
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
            yield Judged(key, trial.checks(book, states[hulls[key]].type, test))

    def of_types(book: Reader, changes: Sequence[Change]) -> list[str]:
        return [test.key for change in changes if change.old for test in trial.of_type(book, change.old.key)]

    def of_hulls(book: Reader, changes: Sequence[Change]) -> list[str]:
        return [test.key for test in book.among(trial.model, "hull", (state.key for state in corrected(changes)))]

    units = sa.select(table_of(trial.model).c.key)
    return Judge(trial.name, trial.name, run, units, {trial.model: own(), HullType: of_types, HullState: of_hulls})


STABILITY_TESTS, SWAMP_TESTS = _judge_of(STABILITY), _judge_of(SWAMP)
