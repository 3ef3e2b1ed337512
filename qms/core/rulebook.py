"""Limits and clauses, read as data from rulebooks, and which of them were in force on a day."""

import tomllib
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from qms.core.errors import HullbookError
from qms.core.text import Text, _


@dataclass(frozen=True, eq=False)
class Rule:
    id: str
    title: Text
    clause: str
    limits: Mapping[str, Any]
    reading: str = ""
    source: Text | None = None
    """Where the yard states this limit, such as a recipe. Messages cite this instead of the clause."""

    @property
    def needs_concession(self) -> bool:
        """Whether a failure needs the society's concession. Otherwise a QA manager's signature is enough."""
        return self.source is None and self.limits.get("concession") is not False

    def stated_in(self, source: Text, **limits: Any) -> "Rule":
        """The rule as part of the yard's own specification. A limit that is given as `None` is left out."""
        stated = {name: limit for name, limit in {**self.limits, **limits}.items() if limit is not None}
        return Rule(self.id, self.title, source.english, stated, source=source)

    def __getitem__(self, name: str) -> Decimal:
        return Decimal(self.limits[name])

    def get(self, name: str) -> Decimal | None:
        return self[name] if name in self.limits else None

    def within(self, table: str) -> "Rule | None":
        """The rule with the limits of one of its sub-tables, such as a polymer's."""
        limits = self.limits.get(table)
        if not isinstance(limits, dict):
            return None
        return Rule(self.id, self.title, limits.get("clause", self.clause), {**self.limits, **limits}, self.reading)


@dataclass(frozen=True)
class Rulebook:
    id: str
    title: str
    note: str
    rules: Mapping[str, Rule]


@lru_cache(maxsize=64)
def parse(source: str) -> Rulebook:
    try:
        data = tomllib.loads(source, parse_float=Decimal)
        rules = {name: _rule(name, dict(table)) for name, table in data["rules"].items()}
        return Rulebook(str(data["id"]), str(data["title"]), str(data.get("note", "")), rules)
    except KeyError as error:
        raise HullbookError(_("The rulebook lacks the key {key}", key=error)) from None
    except (ValueError, TypeError, AttributeError) as error:
        raise HullbookError(_("The rulebook is not valid TOML: {cause}", cause=error)) from None


def _rule(name: str, table: dict[str, Any]) -> Rule:
    title, clause, reading = table.pop("title"), table.pop("clause"), table.pop("reading", "")
    return Rule(name, Text(str(title)), str(clause), table, str(reading))


class RulesInForce:
    """A yard's rulebooks, each with the day from which it applies (`None`: always)."""

    def __init__(self, adopted: Iterable[tuple[date | None, Rulebook]]) -> None:
        self._versions: dict[str, list[tuple[date, Rule]]] = {}
        self._starts: list[date] = []
        for start, rulebook in sorted(adopted, key=lambda pair: pair[0] or date.min):
            self._starts.append(start or date.min)
            for rule in rulebook.rules.values():
                self._versions.setdefault(rule.id, []).insert(0, (start or date.min, rule))

    def __contains__(self, rule_id: str) -> bool:
        return rule_id in self._versions

    def __call__(self, rule_id: str, day: date) -> Rule:
        for start, rule in self._versions.get(rule_id, ()):
            if start <= day:
                return rule
        raise HullbookError(_("No rulebook of this yard has the rule {rule} on {day}", rule=rule_id, day=day))

    def edition(self, day: date) -> int:
        """The same number for any two days on which the same rules were in force."""
        return bisect_right(self._starts, day)

    def on(self, day: date) -> list[Rule]:
        return [self(name, day) for name, versions in self._versions.items() if versions[-1][0] <= day]
