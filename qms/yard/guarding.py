"""Lets a module of `guards/` refuse a write. A guard runs once the whole batch is stored, so it sees all of it."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from qms.discovery import modules
from qms.errors import Problem
from qms.records.kinds import Record
from qms.yard.changes import Change

if TYPE_CHECKING:
    from qms.yard.book import Book

Guard = Callable[["Book", Sequence[Change]], Iterable[Problem]]
_GUARDS: list[tuple[tuple[type[Record], ...], Guard]] = []


def guard(*models: type[Record]) -> Callable[[Guard], Guard]:
    """Registers a guard for changes to these tables, voids among them."""

    def register(function: Guard) -> Guard:
        _GUARDS.append((models, function))
        return function

    return register


def objections(book: "Book", model: type[Record], changes: Sequence[Change]) -> list[Problem]:
    modules("qms.yard.guards")
    return [problem for models, function in _GUARDS if model in models for problem in function(book, changes)]


def standing(changes: Iterable[Change]) -> list[tuple[Change, Any]]:
    """Each change that is not a void, with its new row."""
    return [(change, change.new) for change in changes if change.new is not None]
