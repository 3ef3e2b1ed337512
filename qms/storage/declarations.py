"""Parts of a kind's declaration: where it is listed, where it applies, and which of its values are shared."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from qms.core.text import _

PRODUCTION = _("Production")
MATERIALS = _("Materials")
DESIGNS = _("Designs and moulds")
WELDING = _("Welding")
LAMINATING = _("Laminating")
QUALITY = _("Quality")
CERTIFICATION = _("Certification and audits")
YARD = _("The yard")

SECTIONS = [PRODUCTION, MATERIALS, DESIGNS, WELDING, LAMINATING, QUALITY, CERTIFICATION, YARD]

Condition = Sequence[str | Collection[str]]
"""Holds when each of its members does. A member is one tag, or several of which one is enough."""

ALWAYS: Condition = ()


def is_met(condition: Condition, tags: Collection[str]) -> bool:
    return all(each in tags if isinstance(each, str) else any(tag in tags for tag in each) for each in condition)


@dataclass(frozen=True)
class Relevance:
    """Each pair has a condition, and the names of some fields with spaces between them."""

    only: Sequence[tuple[Condition, str]] = ()
    """These fields apply only where the condition holds."""
    optional: Sequence[tuple[Condition, str]] = ()
    """Nothing asks for these fields where the condition holds, so a form puts them behind “More”."""

    def left_out(self, tags: Collection[str]) -> set[str]:
        return _names(names for condition, names in self.only if not is_met(condition, tags))

    def folded(self, tags: Collection[str]) -> set[str]:
        return _names(names for condition, names in self.optional if is_met(condition, tags))

    @property
    def fields(self) -> set[str]:
        return _names(names for _condition, names in (*self.only, *self.optional))


def _names(lists: Iterable[str]) -> set[str]:
    return {name for names in lists for name in names.split()}


class AnyOf(NamedTuple):
    """In a reach: every hull that names any record of this kind."""

    kind: str


@dataclass(frozen=True)
class Sharing:
    """The defaults are the safe ones: every field is shared, and a correction may bear on every hull.

    Lists of fields are written as names with spaces between them.
    """

    only: str | None = None
    """The shared fields, where the others are one hull's own or are read by no rule."""
    unread: str = ""
    """Fields that no rule reads. Notes never count."""
    reach: tuple[str | AnyOf, ...] = ()
    """The fields that name what the affected hulls rest on. A hull or a mould stands for its whole type."""
    places: str = ""
    """The fields that decide which hulls the record stands for. Changing one can narrow a failure."""
    group: tuple[str, ...] = ()
    """The fields that the rows of one test have in common. The first is the key under which the test is judged."""
    judged_as: str = ""
    """The kind of subject that carries the record's failures, if that is not its own kind."""
    when: Callable[[Sequence[Any]], bool] | None = None
    """Tells from the rows of one test whether it is shared at all."""
    answers: tuple[str, ...] = ()
    """The rules that provide for a new record of this kind, such as a renewal, as the way to end a failure."""
    renewal: str = ""
    """Fields that are filled in later as a matter of course, such as those of a prolongation."""


NOT_SHARED = Sharing(only="")
"""For a hull's own measurements, and for records that no rule reads."""
