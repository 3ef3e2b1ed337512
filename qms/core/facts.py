"""A record's values with their labels, so that a rule can judge a field by name and get a message for it."""

from collections.abc import Callable, Mapping
from decimal import ROUND_CEILING, Decimal
from typing import Any

from qms.core.calculating import short
from qms.core.checks import FAIL, MISSING, PASS, Check, Limits, Part, Source, amount, measured, stated
from qms.core.errors import Refused
from qms.core.rulebook import Rule
from qms.core.standards import UNASKED_TEST
from qms.core.text import Text, _

Labels = Mapping[str, tuple[Text, str]]
"""Each field's label and unit."""


def at_least(label: Text, value: Decimal | None, least: Decimal, unit: str, id: str = "") -> Part:
    """Judges against an exact computed limit. The shown limit keeps enough digits to agree with the verdict."""
    for places in range(3, 25):
        shown = short(least, places, ROUND_CEILING)
        if value is None or (value >= shown) == (value >= least):
            return measured(label, value, Limits(shown), unit, id)
    return measured(label, value, Limits(least), unit, id)


def unworkable(error: Refused) -> list[Part]:
    """Turns a calculator's refusal into `missing` parts, because nothing can pass without a limit."""
    return [Part(MISSING, problem.message).named("input", problem.column) for problem in error.problems]


class Facts:
    def __init__(self, values: Mapping[str, Any], labels: Labels, source: Source | None = None) -> None:
        self.values, self.labels, self.source = values, labels, source

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def but(self, **changed: Any) -> "Facts":
        return Facts({**self.values, **changed}, self.labels, self.source)

    def label(self, name: str) -> Text:
        return self.labels[name][0]

    def has_any(self, *names: str) -> bool:
        return any(self[name] is not None for name in names)

    def about(self, name: str, part: Part) -> Part:
        """Marks a part as the judgement of one field of this record."""
        return part.named(name, sources=[self.source] if self.source else [])

    def confirmed(self, *names: str) -> list[Part]:
        return [self.about(name, self._confirmed(self.label(name), self[name])) for name in names]

    def recorded(self, *names: str) -> list[Part]:
        return [self.about(name, self._recorded(*self.labels[name], self[name])) for name in names]

    def at_least(self, name: str, least: Decimal) -> Part:
        return self.about(name, at_least(self.label(name), self._number(name), least, self.labels[name][1]))

    def at_most(self, name: str, most: Decimal) -> Part:
        return self.about(name, measured(self.label(name), self._number(name), Limits(high=most), self.labels[name][1]))

    def _number(self, name: str) -> Decimal | None:
        return None if self[name] is None else Decimal(self[name])

    @staticmethod
    def _confirmed(label: Text, answer: bool | None) -> Part:
        return stated(answer, label, _("{label}: no", label=label), _("{label}: not recorded", label=label))

    @staticmethod
    def _recorded(label: Text, unit: str, value: Any) -> Part:
        if value is None:
            return Part(MISSING, _("{label} is not recorded", label=label))
        return Part(PASS, _("{label}: {value}", label=label, value=amount(value, unit)))


def with_other_answers(checks: list[Check], test: Facts, rule: Rule, *descriptive: str) -> list[Check]:
    """Adds a check of each yes or no that the test records and no rule asked for, because a "no" is still a failure.

    `descriptive` names the answers that are neither good nor bad.
    """
    judged = {part.id for check in checks for part in check.parts}.union(descriptive)
    others = [name for name, value in test.values.items() if isinstance(value, bool) and name not in judged]
    return [*checks, Check(rule.stated_in(UNASKED_TEST), test.confirmed(*others))] if others else checks


def as_far_as_known(
    judge: Callable[[Facts], list[Check]], design: Facts, easiest: Mapping[str, Mapping[str, Any]], rule: Rule
) -> list[Check]:
    """Judges a test even if the hull type lacks a figure. `rule` then reports the gap, and only failures are kept.

    `easiest` has a substitute value for each figure that may be missing. These values ask the least of a test, so a
    test that fails with them fails whatever the real figure is.
    """
    try:
        return judge(design)
    except Refused as error:
        gaps, lacking = unworkable(error), {problem.column for problem in error.problems}
    if not lacking <= easiest.keys():
        return [Check(rule, gaps)]
    assumed = design.but(**{name: value for each in lacking for name, value in easiest[each].items()})
    others = {name: values for name, values in easiest.items() if name not in lacking}
    found = {rule.id: Check(rule, gaps)}
    for check in as_far_as_known(judge, assumed, others, rule):
        if failed := [part for part in check.parts if part.verdict is FAIL]:
            found[check.rule.id] = Check(check.rule, failed + (gaps if check.rule.id == rule.id else []))
    return list(found.values())
