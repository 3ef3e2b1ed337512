"""A weld's inspection and tests, and the signature for a hull's welds."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal
from statistics import mean
from typing import NamedTuple

from qms.ordering import natural
from qms.rules.checks import FAIL, MISSING, PASS, Check, Limits, Part, absent, computed, stated
from qms.rules.rulebook import Rule
from qms.text import Text, _, some

NO_PROCEDURE = _("The procedure is not recorded")


class Examination(NamedTuple):
    method: str
    label: Text
    day: date
    level: str | None
    passed: bool | None


class Signature(NamedTuple):
    who: str
    day: date
    welds: Collection[str]


def in_force(procedure: str, day: date, start: date | None, end: date | None) -> list[Part]:
    if (start and day < start) or (end and day > end):
        return [Part(FAIL, _("Procedure {procedure} was not valid on {day}", procedure=procedure, day=day))]
    return []


def inspection(rule: Rule, visual_ok: bool | None, tight: bool | None) -> Check:
    looks = _("The weld is visually sound"), _("The weld is not visually sound"), _("No visual check is recorded")
    leaks = _("The weld is tight"), _("The weld is not tight"), _("No tightness check is recorded")
    return Check(rule, [stated(visual_ok, *looks), stated(tight, *leaks)])


def failed_tests(tests: Iterable[Examination]) -> list[Part]:
    """A flaw that was found counts, whether or not the procedure asked for that test."""
    failed = sorted((test for test in tests if test.passed is False), key=lambda test: (test.day, test.method))
    return [Part(FAIL, _("{method}: failed on {day}", method=test.label, day=test.day)) for test in failed]


def called_for(rule: Rule, method: Text, level: str, welded: date, tests: Iterable[Examination]) -> Part:
    """One method's share of `weld.ndt`. `tests` are those by that method."""
    levels = list(rule.limits["levels"])
    strict_enough = levels[: levels.index(level) + 1] if level in levels else [level]
    if any(test.passed and test.day >= welded and test.level in strict_enough for test in tests):
        return Part(PASS, _("{method}: passed at level {level} or stricter", method=method, level=level))
    return Part(MISSING, _("{method}: no pass at level {level} is recorded", method=method, level=level))


def factor(rule: Rule, process: str, welded: Sequence[Decimal | None], parent: Sequence[Decimal | None]) -> Check:
    """The mean strength of the welded specimens over the parent sheet's."""
    joints, sheets = ([value for value in values if value is not None] for values in (welded, parent))
    parts = []
    if not joints or None in welded:
        parts.append(Part(MISSING, _("The strength of a welded specimen is not recorded")))
    if not any(sheets) or None in parent:
        parts.append(Part(MISSING, _("The strength of the parent sheet is not recorded")))
    if joints and any(sheets):
        # One division, so that a factor exactly on its limit is not rounded off it.
        ratio = sum(joints, Decimal()) * len(sheets) / (sum(sheets, Decimal()) * len(joints))
        label = _("Weld factor ({weld} over {sheet} MPa)", weld=round(mean(joints), 2), sheet=round(mean(sheets), 2))
        parts.append(computed(label, ratio, Limits(Decimal(rule.limits["min"][process]))))
    return Check(rule, parts)


def all_recorded(rule: Rule, welds: Collection[str], latest: Signature | None) -> Check:
    if not welds:
        return absent(rule, _("No weld is on record for this hull"))
    if latest is None:
        return absent(rule, _("Nobody has signed that all this hull's welds are recorded"))
    said = {"who": latest.who, "day": latest.day}
    if changed := sorted(set(welds) ^ set(latest.welds), key=natural):
        stale = _("Welds were added or removed after {who} signed on {day}: {welds}", **said, welds=some(changed))
        return absent(rule, stale)
    signed = _("{who} signed on {day} that all welds are recorded, {count} in all", **said, count=len(welds))
    return Check(rule, [Part(PASS, signed)])


def surface(rule: Rule, flawed_on: Iterable[date]) -> Check:
    """A later signature does not undo a flaw. Only a disposition does."""
    flaws = [Part(FAIL, _("The surface was found flawed on {day}", day=day)) for day in sorted(set(flawed_on))]
    return Check(rule, flaws or [Part(PASS, _("The surface is sound"))])
