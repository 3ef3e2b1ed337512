"""Declares which values of a kind other hulls can rest on. The review of corrections works from this alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple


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
