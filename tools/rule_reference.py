"""Writes docs/rule-reference.md from the rulebooks, so that no limit is written twice: `make rule-reference`."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from qms.core.rulebook import Rule, parse
from seeds.rulebooks import standard_rulebooks

PATH = Path(__file__).parents[1] / "docs" / "rule-reference.md"
_OPENING = """\
# Rule reference

This page lists every rule that comes with Hullbook, with its id, its clause, its limits and its
[reading](glossary.md#reading). [Rules](rules.md) explains how a rule gives its verdict.

Each limit has the name that it has in the rulebook. You need these names to
[use limits of your own](rules.md#use-limits-of-your-own). A name with a dot, such as `HDPE.min`, is a key within a
table, and you can type it in TOML just as it is shown. `concession = false` means that a QA manager can accept a
departure from the rule without a [concession](glossary.md#concession).

If your yard has added a rulebook, its limits are not on this page. You find them under **Rules in force**.

`make rule-reference` makes this page from `seeds/rulebooks/*.toml`, so do not edit it."""


def reference(sources: Iterable[str]) -> str:
    blocks = [_OPENING]
    for book in map(parse, sources):
        blocks += [f"## {_prose(book.title)}", f"The id of this rulebook is `{book.id}`. {_prose(book.note)}".strip()]
        for rule in book.rules.values():
            blocks += _rule(rule)
    return "\n\n".join(blocks) + "\n"


def _rule(rule: Rule) -> Iterator[str]:
    yield f"### {_prose(rule.title.english)} (`{rule.id}`)"
    yield f"**Clause:** {_prose(rule.clause)}"
    if rule.reading:
        yield f"**Reading:** {_prose(rule.reading)}"
    limits = dict(_flat(rule.limits))
    large = {name: value for name, value in limits.items() if _is_grid(value) or _is_list_of_items(value)}
    if rows := [[f"`{name}`", _cell(value)] for name, value in limits.items() if name not in large]:
        yield _table(["Limit", "Value"], rows)
    for name, value in large.items():
        if _is_grid(value):
            yield "\n".join(["```toml", f"{name} = [", *(f"    {_toml(row)}," for row in value), "]", "```"])
        else:
            keys = list(next(iter(value.values())))
            rows = [[f"`{name}.{item}`", *(_cell(held[key]) for key in keys)] for item, held in value.items()]
            yield _table(["Table", *(f"`{key}`" for key in keys)], rows)


def _flat(limits: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in limits.items():
        if isinstance(value, dict) and value and not _is_list_of_items(value):
            yield from _flat(value, f"{within}{name}.")
        else:
            yield within + name, value


def _is_grid(value: Any) -> bool:
    return isinstance(value, list) and any(isinstance(row, list) for row in value)


def _is_list_of_items(value: Any) -> bool:
    """Tables that all have the same keys read best as one row each."""
    if not isinstance(value, dict) or len(value) < 2 or not all(isinstance(each, dict) for each in value.values()):
        return False
    return len({frozenset(each) for each in value.values()}) == 1


def _toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(held)}" for key, held in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


def _cell(value: Any) -> str:
    return _prose(_toml(value))


def _prose(text: str) -> str:
    return re.sub(r"[\\`*_<|]", r"\\\g<0>", " ".join(text.split()))


def _table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


if __name__ == "__main__":
    PATH.write_text(reference(standard_rulebooks()), encoding="utf-8", newline="\n")
