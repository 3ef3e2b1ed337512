"""Lot inspection and product verification (BKI 1.C.2.2.3)."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from qms.rules.checks import FAIL, PASS, Check, Part, Source, absent
from qms.rules.rulebook import Rule
from qms.text import Text, _, joined
from sampling import Plan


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
        said = {"item": Text(tally.item), "count": tally.nonconforming, "inspected": tally.inspected}
        if tally.accepted:
            words = _("Accepted on “{item}”: {count} of {inspected} nonconforming", **said)
            parts.append(Part(PASS, words))
        elif tally.accepted is False:
            words = _("Refused on “{item}”: {count} nonconforming, and {re} refuses a lot", **said, re=tally.plan.re)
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
    """Scheme 3A. `unexamined` are the items that neither a lot nor the hull's own examination answers for."""
    if unexamined and partly:
        return absent(rule, _("Scheme 3A: the hull is not yet examined on {items}", items=names(unexamined)))
    if unexamined:
        return absent(rule, _("Scheme 3A needs an accepted inspection lot or the hull's own inspection"))
    if covering_lot:
        return Check(rule, [Part(PASS, _("Verified within inspection lot {number}", number=covering_lot))])
    return Check(rule, [Part(PASS, _("Verified by its own inspection"))])
