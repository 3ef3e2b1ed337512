"""Declares calculators. One declaration serves the command, the page and the judges."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Decimal
from typing import Any, NamedTuple

from qms.core.checks import Limits, amount
from qms.core.errors import Problem, Refused
from qms.core.installed import modules
from qms.core.rulebook import Rule
from qms.core.text import Text, _, joined, trimmed

Rules = Callable[[str], Rule]
"""The rules of one day, by id."""
YES_NO = {"yes": _("Yes"), "no": _("No")}
# A comma before three digits could mark thousands or decimals, so such a number is refused.
_NUMBER = re.compile(r"[+-]?(?![1-9][0-9]{0,2},[0-9]{3}$)([0-9]{1,9}([.,][0-9]{0,9})?|[.,][0-9]{1,9})")


def short(value: Decimal, places: int = 3, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    return trimmed(value.scaleb(places).to_integral_value(rounding).scaleb(-places))


@dataclass(frozen=True)
class Input:
    """A number above zero, unless it has `choices` or allows `zero`."""

    name: str
    label: Text
    unit: str = ""
    optional: bool = False
    help: Text | None = None
    choices: Mapping[str, Text] | None = None
    whole: bool = False
    zero: bool = False

    def read(self, text: str) -> Any:
        if self.choices:
            spellings = {name.lower(): name for name in self.choices}
            if self.choices is YES_NO:
                spellings |= {"true": "yes", "1": "yes", "false": "no", "0": "no"}
            chosen = spellings.get(re.sub("[ _]", "-", text.lower()), text[:40])
            return chosen == "yes" if self.choices is YES_NO and chosen in YES_NO else chosen
        if not _NUMBER.fullmatch(text):
            raise Refused(_("“{text}” is not a number: write it as 1250 or 1.25", text=text[:40]), self.name)
        return Decimal(text.replace(",", "."))

    def fault(self, value: Any) -> Text | None:
        if value is None:
            return None if self.optional else _("{label} is needed", label=self.label)
        if self.choices:
            if isinstance(value, bool) or value in self.choices:
                return None
            return _("“{text}” is not one of: {options}", text=value, options=joined(self.choices))
        if value < 0 or (value == 0 and not self.zero):
            arguments = {"label": self.label}
            return (
                _("{label} must be 0 or more", **arguments) if self.zero else _("{label} must be above 0", **arguments)
            )
        return _("{label} must be a whole number", label=self.label) if self.whole and value % 1 else None

    def within(self, value: Decimal, low: Decimal | None = None, high: Decimal | None = None) -> None:
        if not (limits := Limits(low, high)).hold(value):
            self._refuse(value, limits.words(self.unit))

    def under(self, value: Decimal, limit: Decimal) -> None:
        if value >= limit:
            self._refuse(value, _("under {limit}", limit=amount(limit, self.unit)))

    def needed(self, value: Decimal | None, why: Text) -> Decimal:
        if value is None:
            raise Refused(_("{label} is needed {why}", label=self.label, why=why), self.name)
        return value

    def _refuse(self, value: Decimal, allowed: Text) -> None:
        arguments = {"label": self.label, "value": amount(value, self.unit), "range": allowed}
        raise Refused(_("{label} {value} is outside the formula's range: {range}", **arguments), self.name)


class Line(NamedTuple):
    """One exact result, with the working that led to it."""

    key: str
    label: Text
    value: Decimal
    unit: str
    working: Text
    clause: str
    places: int = 3

    @property
    def shown(self) -> Decimal:
        return short(self.value, self.places)


class Least(Line):
    """A minimum. It is shown rounded up, so that a person who meets the shown value also meets the rule."""

    __slots__ = ()

    @property
    def shown(self) -> Decimal:
        return short(self.value, self.places, ROUND_CEILING)


class Answer(NamedTuple):
    """A result that is yes or no."""

    key: str
    label: Text
    shown: bool
    working: Text
    clause: str
    unit: str = ""


def formula(template: str, /, **values: Decimal | int) -> Text:
    """Arithmetic, which reads the same in any language."""
    return Text(template, **{name: short(Decimal(value), 4) for name, value in values.items()})


def greatest(*candidates: Text | Decimal) -> Text:
    return _("the greatest of {candidates}", candidates=joined(candidates, "; "))


class Working:
    def __init__(self, lines: Iterable[Line | Answer]) -> None:
        self.lines = list(lines)
        self.figures = {line.key: line.value for line in self.lines if isinstance(line, Line)}
        self.results: dict[str, Decimal | bool] = {
            line.key: short(line.value, line.places) if isinstance(line, Line) else line.shown for line in self.lines
        }
        """The results for programs. Each figure is rounded to the nearest value, and never just upwards."""

    def __getitem__(self, key: str) -> Decimal:
        return self.figures[key]


@dataclass(frozen=True)
class Calculator:
    name: str
    title: Text
    about: Text
    inputs: tuple[Input, ...]
    work: Callable[..., Iterable[Line | Answer]]

    def __call__(self, rules: Rules, /, **given: Any) -> Working:
        """Runs the calculation. Values that are not inputs are ignored, so the caller may pass a whole record."""
        values = {each.name: given.get(each.name) for each in self.inputs}
        if problems := [
            Problem(message, each.name) for each in self.inputs if (message := each.fault(values[each.name]))
        ]:
            raise Refused(problems)
        exact = {name: Decimal(value) if type(value) is int else value for name, value in values.items()}
        return Working(self.work(rules, **exact))

    def from_text(self, rules: Rules, typed: Mapping[str, str]) -> Working:
        values, problems = {}, []
        for each in self.inputs:
            try:
                values[each.name] = each.read(text) if (text := typed.get(each.name, "").strip()) else None
            except Refused as error:
                problems += error.problems
        if problems:
            raise Refused(problems)
        return self(rules, **values)


def calculator(
    name: str, title: Text, about: Text, *inputs: Input
) -> Callable[[Callable[..., Iterable[Line | Answer]]], Calculator]:
    return lambda work: Calculator(name, title, about, inputs, work)


def calculators() -> dict[str, Calculator]:
    found = [value for module in modules("calculators") for value in vars(module).values() if type(value) is Calculator]
    return {each.name: each for each in sorted(found, key=lambda each: each.name)}
