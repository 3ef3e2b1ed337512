"""Where a kind of record, or one of its fields, applies. Forms and menus leave out what does not.

A situation is a set of tags: the processes, standards and kinds of material that are at hand.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

Condition = Sequence[str | Collection[str]]
"""Holds when each of its members does. A member is one tag, or several of which one is enough."""

ALWAYS: Condition = ()


def holds(condition: Condition, tags: Collection[str]) -> bool:
    return all(each in tags if isinstance(each, str) else any(tag in tags for tag in each) for each in condition)


@dataclass(frozen=True)
class Relevance:
    """Each pair has a condition, and the names of some fields with spaces between them."""

    only: Sequence[tuple[Condition, str]] = ()
    """These fields apply only where the condition holds."""
    optional: Sequence[tuple[Condition, str]] = ()
    """Nothing asks for these fields where the condition holds, so a form puts them behind “More”."""

    def left_out(self, tags: Collection[str]) -> set[str]:
        return _names(names for condition, names in self.only if not holds(condition, tags))

    def folded(self, tags: Collection[str]) -> set[str]:
        return _names(names for condition, names in self.optional if holds(condition, tags))

    @property
    def fields(self) -> set[str]:
        return _names(names for _condition, names in (*self.only, *self.optional))


def _names(lists: Iterable[str]) -> set[str]:
    return {name for names in lists for name in names.split()}
