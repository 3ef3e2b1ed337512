"""Checks that each rule in an adopted rulebook can replace the standard rule."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from qms.core.errors import HullbookError, Problem
from qms.core.rulebook import parse
from qms.core.text import Text, _, verbatim
from qms.storage.row_changes import RowChange
from qms.storage.settings import AdoptedRulebook
from qms.storage.write import WriteTransaction, guard
from qms.subjects.changes.rules import STAGES

_DIVISORS = ("points", "specimens", "divisor", "at_deg", "wave_step_m")


@guard(AdoptedRulebook)
def rulebooks_are_whole(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for change in changes:
        if change.old is not None and change.old.adopted_on is None and (change.entered or change.new is None):
            yield change.problem(_("A rulebook that came with Hullbook stays as it is. Adopt a later one instead"))
        elif change.entered and change.new.adopted_on is None:
            yield change.problem(_("Say from which day the rulebook applies"), "adopted_on")
        elif change.entered:
            try:
                yield from (change.problem(message, "source") for message in _faults(tx, change.new))
            except HullbookError as error:
                yield change.problem(verbatim(error), "source")


def _faults(tx: WriteTransaction, adopted: AdoptedRulebook) -> Iterator[Text]:
    others = [row for row in tx.every(AdoptedRulebook).values() if row.key != adopted.key]
    standard = {name: rule for row in others if not row.adopted_on for name, rule in parse(row.source).rules.items()}
    same_day = {name for row in others if row.adopted_on == adopted.adopted_on for name in parse(row.source).rules}
    for name, rule in parse(adopted.source).rules.items():
        if name not in standard:
            yield _("Hullbook judges no rule called {rule}", rule=name)
        elif name in same_day:
            yield _("Another rulebook sets {rule} from the same day", rule=name)
        elif _shape(rule.limits) != _shape(standard[name].limits):
            yield _("{rule} must state the same limits, of the same types, as the rule that it replaces", rule=name)
        elif zero := [limit for limit in _DIVISORS if limit in rule.limits and rule[limit] <= 0]:
            yield _("{label} must be above 0", label=f"{name}: {zero[0]}")


def _shape(value: object, name: str = "") -> object:
    """A list of words may have any length.

    A list of numbers is a row or an axis of a table, so it must keep its length.
    """
    if isinstance(value, Mapping):
        return {name: _shape(each, name) for name, each in value.items() if name != "clause"}
    if isinstance(value, list):
        return list if all(type(each) is str for each in value) else [_shape(each) for each in value]
    if type(value) is int or (isinstance(value, Decimal) and value.is_finite()):
        return "number"
    return str(value) in STAGES if name == "due" else type(value)
