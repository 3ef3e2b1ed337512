"""A weld's inspection and tests, and the signature for a hull's welds."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal
from statistics import mean
from typing import NamedTuple

from qms.ordering import natural
from qms.rules.checks import FAIL, MISSING, PASS, Check, Limits, Part, Source, absent, computed, merged, outside, stated
from qms.rules.rulebook import Rule
from qms.text import Text, _, some

NO_PROCEDURE = _("The procedure is not recorded")


class Examination(NamedTuple):
    method: str
    label: Text
    day: date
    level: str | None
    passed: bool | None
    source: Source


class Signature(NamedTuple):
    who: str
    day: date
    welds: Collection[str]


def in_force(procedure: str, day: date, start: date | None, end: date | None) -> list[Part]:
    if (start and day < start) or (end and day > end):
        return [
            Part(FAIL, _("Procedure {procedure} was not valid on {day}", procedure=procedure, day=day)).named(
                "validity", procedure, day
            )
        ]
    return []


def inspection(rule: Rule, visual_ok: bool | None, tight: bool | None) -> Check:
    looks = _("The weld is visually sound"), _("The weld is not visually sound"), _("No visual check is recorded")
    leaks = _("The weld is tight"), _("The weld is not tight"), _("No tightness check is recorded")
    return Check(rule, [stated(visual_ok, *looks, "visual"), stated(tight, *leaks, "tight")])


def failed_tests(tests: Iterable[Examination]) -> list[Part]:
    """A flaw that was found counts, whether or not the procedure asked for that test."""
    failed = sorted((test for test in tests if test.passed is False), key=lambda test: (test.day, test.method))
    return [
        Part(FAIL, _("{method}: failed on {day}", method=test.label, day=test.day)).named(
            "failed", sources=[test.source]
        )
        for test in failed
    ]


def called_for(rule: Rule, method: Text, level: str | None, welded: date, tests: Iterable[Examination]) -> Part:
    """One method's share of `weld.ndt`. `tests` are those by that method. With no `level`, any pass is enough."""
    passed = [test for test in tests if test.passed and test.day >= welded]
    if level is None:
        yes, unknown = _("{method}: passed", method=method), _("{method}: no pass is recorded", method=method)
        return Part(PASS, yes) if passed else Part(MISSING, unknown)
    levels = list(rule.limits["levels"])
    strict_enough = levels[: levels.index(level) + 1] if level in levels else [level]
    if any(test.level in strict_enough for test in passed):
        return Part(PASS, _("{method}: passed at level {level} or stricter", method=method, level=level))
    return Part(MISSING, _("{method}: no pass at level {level} is recorded", method=method, level=level))


def factor(rule: Rule, process: str, specimens: Sequence[Source], parent: Sequence[Decimal | None]) -> Check:
    """The mean strength of the welded specimens over the parent sheet's."""
    welded = [specimen.value for specimen in specimens]
    joints, sheets = ([value for value in values if value is not None] for values in (welded, parent))
    parts = []
    if not joints or None in welded:
        parts.append(Part(MISSING, _("The strength of a welded specimen is not recorded"), id="welded"))
    if not any(sheets) or None in parent:
        parts.append(Part(MISSING, _("The strength of the parent sheet is not recorded"), id="parent"))
    if joints and any(sheets):
        # One division, so that a factor exactly on its limit is not rounded off it.
        ratio = sum(joints, Decimal()) * len(sheets) / (sum(sheets, Decimal()) * len(joints))
        label = _("Weld factor ({weld} over {sheet} MPa)", weld=round(mean(joints), 2), sheet=round(mean(sheets), 2))
        least = Decimal(rule.limits["min"][process])
        weak = outside(Limits(least * mean(sheets)), specimens)
        parts.append(computed(label, ratio, Limits(least)).named("factor", sources=weak))
    return Check(rule, parts)


def all_recorded(rule: Rule, welds: Collection[str], latest: Signature | None) -> Check:
    if not welds:
        return absent(rule, _("No weld is on record for this hull"), "no-weld")
    if latest is None:
        return absent(rule, _("Nobody has signed that all this hull's welds are recorded"), "unsigned")
    said = {"who": latest.who, "day": latest.day}
    if changed := sorted(set(welds) ^ set(latest.welds), key=natural):
        stale = _("Welds were added or removed after {who} signed on {day}: {welds}", **said, welds=some(changed))
        return Check(rule, [Part(MISSING, stale).named("stale", sources=(Source("welds", weld) for weld in changed))])
    signed = _("{who} signed on {day} that all welds are recorded, {count} in all", **said, count=len(welds))
    return Check(rule, [Part(PASS, signed)])


def surface(rule: Rule, flawed: Iterable[tuple[date, Source]]) -> Check:
    """`flawed` has each sign-off that found a flaw. A later signature does not undo one: only a disposition does."""
    flaws = merged(
        Part(FAIL, _("The surface was found flawed on {day}", day=day)).named("flaw", sources=[signoff])
        for day, signoff in sorted(flawed)
    )
    return Check(rule, flaws or [Part(PASS, _("The surface is sound"))])
