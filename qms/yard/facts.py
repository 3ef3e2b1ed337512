"""Hands records to the design rules."""

from collections.abc import Iterable
from datetime import date
from functools import cache, partial
from typing import Any

from qms.records.designs import HullType
from qms.records.kinds import Record, as_dict, kind_of, make
from qms.rules.calculating import Rules
from qms.rules.facts import Facts, Labels
from qms.yard.reader import Reader


@cache
def _labels(model: type[Record]) -> Labels:
    return {name: (spec.label, spec.unit) for name, spec in kind_of(model).specs.items()}


def facts(model: type[Record], row: Record | None) -> Facts:
    """A record that is absent has every value blank."""
    return Facts(as_dict(row or make(model)), _labels(model))


def design_of(book: Reader, hull_type: str) -> Facts:
    return facts(HullType, book.every(HullType)[hull_type])


def rules_on(book: Reader, day: date | None) -> Rules:
    """With no day, the rulebooks that came with Hullbook."""
    return partial(book.rules, day=day or date.min)


def in_turn(tests: Iterable[Any]) -> list[Any]:
    return sorted(tests, key=lambda test: (test.tested_on, test.attempt or 1))


def latest(tests: Iterable[Any], by: str = "hull") -> dict[str, Any]:
    """A repeated test takes the place of the one before."""
    return {getattr(test, by): test for test in in_turn(tests)}
