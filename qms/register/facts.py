"""Turns records into `Facts` for the rules, and puts repeated tests in order."""

from collections.abc import Iterable
from datetime import date
from functools import cache, partial
from typing import Any

from qms.core.calculating import Rules
from qms.core.checks import Source
from qms.core.facts import Facts, Labels
from qms.core.standards import Standards
from qms.register.standards import standards_of, standards_on
from qms.register.types import HullType
from qms.rows import as_dict, make_row
from qms.storage.derived import HullState
from qms.storage.kinds import Record, kind_of
from qms.storage.read import ReadTransaction


@cache
def _labels(model: type[Record]) -> Labels:
    return {name: (spec.label, spec.unit) for name, spec in kind_of(model).specs.items()}


def facts(model: type[Record], row: Record | None) -> Facts:
    """A record that is absent has every value blank."""
    return Facts(as_dict(row or make_row(model)), _labels(model), Source(kind_of(model).name, row.key) if row else None)


def design_of(tx: ReadTransaction, hull_type: str, standards: Standards | None = None) -> Facts:
    """A type under these standards, or under its latest."""
    standards = standards_on(tx, hull_type) if standards is None else standards
    return facts(HullType, tx.every(HullType)[hull_type]).but(standards=standards)


def design_for(tx: ReadTransaction, hull: HullState) -> Facts:
    """A hull's type, under the standards to which that hull was built."""
    return design_of(tx, hull.type, standards_of(hull))


def rules_on(tx: ReadTransaction, day: date | None) -> Rules:
    """With no day, the rulebooks that came with Hullbook."""
    return partial(tx.rules, day=day or date.min)


def in_turn(tests: Iterable[Any]) -> list[Any]:
    return sorted(tests, key=lambda test: (test.tested_on, test.attempt or 1))


def latest(tests: Iterable[Any], by: str = "hull") -> dict[str, Any]:
    """The latest test for each hull, or for each value of `by`. A repeat replaces the test before it."""
    return {getattr(test, by): test for test in in_turn(tests)}
