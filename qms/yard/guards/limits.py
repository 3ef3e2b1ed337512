"""Only one set of limits may apply on a day, and a rulebook must be able to stand in for the one it follows."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from qms.errors import HullbookError, Problem
from qms.records.recipes import Recipe
from qms.records.settings import AdoptedRulebook
from qms.rules.rulebook import parse
from qms.text import _, verbatim
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.guarding import guard, standing


@guard(Recipe)
def one_recipe_a_day(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change, row in standing(changes):
        for other in book.every(Recipe).values():
            if (other.type, other.valid_from) == (row.type, row.valid_from) and other.key != row.key:
                said = _("{other} starts on the same day for {type}", other=other.key, type=row.type)
                yield change.problem(said, "valid_from")


@guard(AdoptedRulebook)
def rulebooks_are_whole(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change in changes:
        if change.old is not None and change.old.adopted_on is None and (change.entered or change.new is None):
            yield change.problem(_("A rulebook that came with Hullbook stays as it is. Adopt a later one instead"))
        elif change.entered and change.new.adopted_on is None:
            yield change.problem(_("Say from which day the rulebook applies"), "adopted_on")
        elif change.entered:
            try:
                yield from (change.problem(said, "source") for said in _faults(book, change.new))
            except HullbookError as error:
                yield change.problem(verbatim(error), "source")


def _faults(book: Book, adopted: AdoptedRulebook) -> Iterator[Any]:
    others = [row for row in book.every(AdoptedRulebook).values() if row.key != adopted.key]
    standard = {name: rule for row in others if not row.adopted_on for name, rule in parse(row.source).rules.items()}
    same_day = {name for row in others if row.adopted_on == adopted.adopted_on for name in parse(row.source).rules}
    for name, rule in parse(adopted.source).rules.items():
        if name not in standard:
            yield _("Hullbook judges no rule called {rule}", rule=name)
        elif name in same_day:
            yield _("Another rulebook sets {rule} from the same day", rule=name)
        elif _shape(rule.limits) != _shape(standard[name].limits):
            yield _("{rule} must state the same limits, of the same types, as the rule that it replaces", rule=name)


def _shape(value: object) -> object:
    if isinstance(value, Mapping):
        return {name: _shape(each) for name, each in value.items() if name != "clause"}
    return "number" if type(value) is int or (isinstance(value, Decimal) and value.is_finite()) else type(value)
