"""Lot inspection and product verification (BKI 1.C.2.2.3), and the words that describe a sampling plan."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from qms.core.checks import FAIL, PASS, Check, Part, Source, absent
from qms.core.rulebook import Rule
from qms.core.text import Text, _, joined
from sampling import Plan, Severity, State
from sampling.switching import ACCEPTED_TO_NORMAL, REFUSED_TO_DISCONTINUE, SCORE_TO_REDUCE

HULLS, UNITS, ITEMS = _("hulls"), _("units"), _("items")
SEVERITIES = {
    Severity.NORMAL: _("Normal"),
    Severity.TIGHTENED: _("Tightened"),
    Severity.REDUCED: _("Reduced"),
    Severity.DISCONTINUED: _("Discontinued"),
}


class Outcome(StrEnum):
    OPEN = "open"
    ACCEPTED = "accepted"
    REFUSED = "refused"
    ABANDONED = "abandoned"


class Tally(NamedTuple):
    """One inspection item's count within a lot's sample."""

    item: str
    plan: Plan
    inspected: int
    nonconforming: int
    found_in: tuple[str, ...] = ()
    """The examinations that found the item nonconforming."""

    @property
    def accepted(self) -> bool | None:
        return self.plan.verdict(self.nonconforming, self.inspected)


class Tick(NamedTuple):
    conforms: bool
    examination: str


def outcome(tallies: Sequence[Tally]) -> Outcome:
    """The lot fails if any item does."""
    verdicts = {tally.accepted for tally in tallies}
    return Outcome.REFUSED if False in verdicts else Outcome.ACCEPTED if verdicts == {True} else Outcome.OPEN


def is_class_plan(rule: Rule, level: str, aql: str) -> bool:
    return level == str(rule.limits["level"]) and Decimal(aql) == rule["aql"]


def names(items: Collection[str]) -> Text:
    return joined(_("“{item}”", item=Text(item)) for item in items)


def lot(rule: Rule, tallies: Sequence[Tally]) -> Check:
    result = outcome(tallies)
    if result is Outcome.OPEN:
        return absent(rule, _("The sample is not yet fully inspected"))
    parts = []
    for tally in tallies:
        arguments = {"item": Text(tally.item), "count": tally.nonconforming, "inspected": tally.inspected}
        if tally.accepted:
            words = _("Accepted on “{item}”: {count} of {inspected} nonconforming", **arguments)
            parts.append(Part(PASS, words))
        elif tally.accepted is False:
            words = _(
                "Refused on “{item}”: {count} nonconforming, and {re} refuses a lot", **arguments, re=tally.plan.re
            )
            parts.append(
                Part(FAIL, words).named(tally.item, sources=(Source("examinations", n) for n in tally.found_in))
            )
    return Check(rule, parts)


def hull(rule: Rule, latest: Mapping[str, Tick], awaited: Sequence[str]) -> Check | None:
    """`latest` is each item's last result, and `awaited` what a refused lot still asks of the hull."""
    parts = [
        Part(FAIL, _("Found nonconforming on “{item}” in {number}", item=Text(item), number=tick.examination)).named(
            item, sources=[Source("examinations", tick.examination)]
        )
        for item, tick in sorted(latest.items())
        if not tick.conforms
    ]
    if not parts and awaited:
        return absent(rule, _("Its lot was refused, and it is not yet examined again on {items}", items=names(awaited)))
    if not parts and latest:
        parts = [Part(PASS, _("Found conforming on {items}", items=names(sorted(latest))))]
    return Check(rule, parts) if parts else None


def verification(rule: Rule, covering_lot: str | None, unexamined: Sequence[str], partly: bool) -> Check:
    """Scheme 3A. `unexamined` are the items that neither a lot nor the hull's own examination covers."""
    if unexamined and partly:
        return absent(rule, _("Scheme 3A: the hull is not yet examined on {items}", items=names(unexamined)))
    if unexamined:
        return absent(rule, _("Scheme 3A needs an accepted inspection lot or the hull's own inspection"))
    if covering_lot:
        return Check(rule, [Part(PASS, _("Verified within inspection lot {number}", number=covering_lot))])
    return Check(rule, [Part(PASS, _("Verified by its own inspection"))])


def plan_words(plan: Plan, things: Text = ITEMS) -> Text:
    if plan.inspect_all:
        sample = _("Inspect all {size} {things}", size=plan.lot_size, things=things)
    else:
        sample = _("Inspect {n} of these {size} {things}", n=plan.n, size=plan.lot_size, things=things)
    arguments = {"sample": sample, "ac": plan.ac, "re": plan.re}
    if plan.counts_nonconformities:
        return _("{sample}; accept with up to {ac} nonconformities in all, refuse with {re}", **arguments)
    if plan.ac:
        return _("{sample}; accept with up to {ac} nonconforming, refuse with {re}", **arguments)
    return _("{sample}; accept with 0 nonconforming, refuse with {re}", **arguments)


def outlook(state: State) -> Text:
    """What would bring the next switch."""
    if state.severity is Severity.DISCONTINUED:
        return _("Sampling resumes, tightened, once the authority agrees that the cause is dealt with")
    if state.severity is Severity.TIGHTENED:
        return _(
            "Back to normal after {accepted} more accepted in a row; discontinued after {refused} more refused",
            accepted=ACCEPTED_TO_NORMAL - state.accepted_in_a_row,
            refused=REFUSED_TO_DISCONTINUE - state.refused,
        )
    if state.severity is Severity.REDUCED:
        return _("Back to normal if a lot is refused or production turns irregular")
    if state.lots_on_notice == 1:
        return _("Tightened if the next lot is refused")
    if state.lots_on_notice:
        return _("Tightened if any of the next {count} lots is refused", count=state.lots_on_notice)
    if state.may_reduce:
        return _("May be reduced, if production is steady and the authority agrees")
    return _("May be reduced at a score of {score}", score=SCORE_TO_REDUCE)
