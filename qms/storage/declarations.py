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
"""A condition is true if all its members are. A member is a tag, or a collection of tags of which one is enough."""

ALWAYS: Condition = ()


def is_met(condition: Condition, tags: Collection[str]) -> bool:
    return all(each in tags if isinstance(each, str) else any(tag in tags for tag in each) for each in condition)


@dataclass(frozen=True)
class Relevance:
    """Says when fields apply. Each pair has a condition and a string of field names, separated by spaces."""

    only: Sequence[tuple[Condition, str]] = ()
    """These fields apply only where the condition holds."""
    optional: Sequence[tuple[Condition, str]] = ()
    """Where the condition is true, nothing requires these fields, so a form puts them behind “More”."""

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
    """In `Sharing.reach`, this means every hull that names any record of this kind."""

    kind: str


@dataclass(frozen=True)
class Sharing:
    """Says which values of a kind other hulls depend on, and so which corrections need a review.

    The defaults are safe: every field is shared, and a correction may affect every hull. A string of fields has spaces
    between the names.
    """

    only: str | None = None
    """The shared fields. Set this if the other fields concern only one hull, or if no rule reads them."""
    unread: str = ""
    """Fields that no rule reads. The `notes` field is never shared, and need not be listed."""
    reach: tuple[str | AnyOf, ...] = ()
    """The fields that name what the affected hulls depend on. A hull or a mould means all hulls of its type."""
    places: str = ""
    """The fields that decide which hulls the record stands for. Changing one can narrow a failure."""
    group: tuple[str, ...] = ()
    """The fields that the rows of one test have in common. The first is the key under which the test is judged."""
    judged_as: str = ""
    """The kind of subject that carries the record's failures, if that is not its own kind."""
    when: Callable[[Sequence[Any]], bool] | None = None
    """Takes the rows of one test, and tells whether that test is shared at all."""
    answers: tuple[str, ...] = ()
    """The rules whose failure a new record of this kind, such as a renewal, may end without a review."""
    renewal: str = ""
    """Fields that are normally filled in later, such as the fields of a prolongation."""


NOT_SHARED = Sharing(only="")
"""For a hull's own measurements, and for records that no rule reads."""
