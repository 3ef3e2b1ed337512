"""Finds every message: in Python, in templates and in the rulebooks."""

import ast
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jinja2 import Environment

ROOT = Path(__file__).parents[2]
# The commands, the API and the audit pack are always English.
_PACKAGES = ("qms", "web", "seeds")
_ENGLISH_ONLY = ("web/api/", "web/common/wire.py", "qms/reports/pack/sections/")
_MARKS = ("_", "Text")
_WORDED_KEYS = ("title", "reading", "note", "hull_items")


def messages(root: Path = ROOT) -> dict[str, list[str]]:
    """Each message, with the files that use it."""
    readers = {".py": _in_python, ".html": _in_template, ".toml": _in_rulebook}
    found: dict[str, list[str]] = {}
    for path in sorted(path for package in _PACKAGES for path in (root / package).rglob("*")):
        name = path.relative_to(root).as_posix()
        if path.suffix in readers and not name.startswith(_ENGLISH_ONLY):
            for message in set(readers[path.suffix](path.read_text(encoding="utf-8"))) - {""}:
                found.setdefault(message, []).append(name)
    return found


def _in_python(source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(ast.Name(name), [ast.Constant(str(message)), *_]) if name in _MARKS:
                yield message


def _in_template(source: str) -> Iterator[str]:
    jinja: Any = Environment(extensions=["jinja2.ext.i18n", "jinja2.ext.do"])
    for _line, _function, arguments in jinja.extract_translations(source):
        if message := arguments[0] if isinstance(arguments, tuple) else arguments:
            yield message


def _in_rulebook(source: str) -> Iterator[str]:
    return _in_table(tomllib.loads(source))


def _in_table(value: object, key: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for name, held in value.items():
            yield from _in_table(held, name)
    elif isinstance(value, list):
        for held in value:
            yield from _in_table(held, key)
    elif isinstance(value, str) and key in _WORDED_KEYS:
        yield value
