"""Gives a yard the standard rules and limits that it has never had. Those that it has stay as they are."""

import json
import re
import tomllib
from copy import deepcopy
from decimal import Decimal
from typing import Any

from qms.records.settings import AdoptedRulebook
from qms.rules.rulebook import parse
from qms.yard.book import Book
from seeds.standards import standard_rulebooks

_REASON = "An upgrade of Hullbook added rules or limits that this rulebook lacked"
Table = dict[str, Any]


def take_in(book: Book) -> None:
    stored = book.every(AdoptedRulebook)
    before = {key: _read(row.source) for key, row in stored.items()}
    after, sources = deepcopy(before), {}
    had = {name for key, row in stored.items() if row.adopted_on is None for name in before[key]["rules"]}
    for source in standard_rulebooks():
        standard = _read(source)
        for key, data in after.items():
            for name in data["rules"].keys() & standard["rules"].keys():
                _fill(data["rules"][name], standard["rules"][name])
                if key == standard["id"] and "reading" in standard["rules"][name]:
                    # It tells how the code reads the clause, and the code is what has just changed.
                    data["rules"][name]["reading"] = standard["rules"][name]["reading"]
        if lacking := {name: rule for name, rule in standard["rules"].items() if name not in had}:
            key = standard["id"]
            while key in stored and stored[key].adopted_on is not None:
                key += "-standard"
            after.setdefault(key, {**standard, "rules": {}})["rules"] |= lacking
            if after[key] == standard:
                sources[key] = source
    changed = {key: sources.get(key) or _written(data) for key, data in after.items() if data != before.get(key)}
    book.put_many(AdoptedRulebook, ({"rulebook": key, "source": text} for key, text in changed.items()), _REASON)


def not_adopted(book: Book) -> list[str]:
    """The standard rules whose limits no rulebook of the yard states. They apply once the yard adopts them."""
    own = [parse(row.source).rules for row in book.every(AdoptedRulebook).values()]
    return [
        name
        for source in standard_rulebooks()
        for name, rule in parse(source).rules.items()
        if not any(name in rules and rules[name].limits == rule.limits for rules in own)
    ]


def _read(source: str) -> Table:
    return tomllib.loads(source, parse_float=Decimal)


def _fill(own: Table, standard: Table) -> None:
    for name, value in standard.items():
        if name not in own and name not in ("reading", "clause"):
            own[name] = value
        elif isinstance(value, dict) and isinstance(own[name], dict):
            _fill(own[name], value)


def _written(data: Table) -> str:
    lines = [_pair(name, value) for name, value in data.items() if name != "rules"]
    for name, rule in data["rules"].items():
        lines += ["", f"[rules.{_toml(name)}]", *(_pair(*pair) for pair in rule.items())]
    return "\n".join(lines)


def _pair(name: str, value: object) -> str:
    return f"{name if re.fullmatch('[A-Za-z0-9_-]+', name) else _toml(name)} = {_toml(value)}"


def _toml(value: object) -> str:
    """A limit keeps its digits. The standard library reads TOML, but does not write it."""
    if isinstance(value, dict):
        return f"{{ {', '.join(_pair(*pair) for pair in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
