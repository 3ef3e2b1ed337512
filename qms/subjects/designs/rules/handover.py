"""What each craft needs before delivery. A test that is on record is judged even if no rule requires it."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from qms.core.calculating import Rules
from qms.core.checks import FAIL, MISSING, PASS, Check, Limits, Part, absent
from qms.core.facts import Facts
from qms.core.standards import BKI, FIN, IRS, OWN
from qms.core.text import _
from qms.subjects.designs.rules.designs import under, under_annex_a

_NONE = Limits(high=Decimal())
_HANDLING = ("manoeuvres", "stops", "holds_course", "view_ok")


def tanks(rules: Rules, design: Facts, tests: Mapping[str, Sequence[Facts]], made_on: date) -> Check | None:
    """`tests` has each tank's tests, oldest first."""
    rule, by_pressure, level = rules("delivery.tanks"), under_annex_a(rules, design), design["tank_test"] or "basic"
    parts = []
    if by_pressure or under(design, FIN):
        if design["air_tanks"] is None:
            parts.append(Part(MISSING, _("The hull type does not say how many air tanks it has"), id="air_tanks"))
        elif len(tests) < design["air_tanks"]:
            message = _("{count} of {all} air tanks are tested", count=len(tests), all=design["air_tanks"])
            parts.append(Part(MISSING, message, Decimal(design["air_tanks"] - len(tests)), id="untested", bound=_NONE))

    def judge(test: Facts) -> list[Part]:
        gauged = by_pressure or test.has_any("start_kpa", "drop_kpa")
        own = test.confirmed("tight") if not gauged or test.has_any("tight") else []
        if gauged:
            own += [
                test.at_least("start_kpa", rule[f"{level}_start_kpa"]),
                test.at_most("drop_kpa", rule[f"{level}_drop_kpa"]),
                test.at_least("duration_s", rule["duration_s"]),
            ]
        return own + too_early(test, made_on)

    for tank, repeats in sorted(tests.items()):
        own = unanswered([judge(test) for test in repeats])
        parts += [part._replace(label=_("Tank {tank}: {label}", tank=tank, label=part.label)) for part in own]
    return Check(rule, parts) if parts else None


def sea_trial(rules: Rules, design: Facts, trials: Sequence[Facts], made_on: date) -> Check | None:
    """`trials` are the craft's trials, oldest first."""
    rule, powered = rules("delivery.sea-trial"), design["engine_kw"] != 0
    bki, irs = under(design, BKI), under(design, IRS) and powered
    if not trials:
        return absent(rule, _("No sea trial is on record")) if bki or irs else None
    asked = [*(["equipment_works"] if bki else []), *(_HANDLING if powered and (bki or irs) else [])]

    def judge(trial: Facts) -> list[Part]:
        parts = _asked_or_given(trial, asked, ["equipment_works", *_HANDLING]) + (trial.recorded("plan") if bki else [])
        if irs:
            # A trial in only one loading condition is not a failure. The evidence is just incomplete.
            (both,) = trial.confirmed("light_and_loaded")
            parts.append(both._replace(verdict=MISSING) if both.verdict is FAIL else both)
        return parts + too_early(trial, made_on)

    parts = unanswered([judge(trial) for trial in trials])
    return Check(rule, parts) if parts else None


def unanswered(repeats: Sequence[Sequence[Part]]) -> list[Part]:
    """Returns the parts of the latest test, and each earlier failure that no later test has cleared.

    A failure is cleared only by a complete later test that passes the same part, so a blank repeat hides nothing. A
    later failure of the same part replaces the earlier failure.
    """
    failed: dict[str, Part] = {}
    for parts in repeats:
        if all(part.verdict is not MISSING for part in parts):
            answered = {part.id for part in parts if part.verdict is PASS}
            failed = {name: part for name, part in failed.items() if name not in answered}
        failed |= {part.id: part for part in parts if part.verdict is FAIL}
    return [*(part for part in failed.values() if part not in repeats[-1]), *repeats[-1]]


def too_early(test: Facts, made_on: date, field: str = "tested_on") -> list[Part]:
    """A test that is older than its hull may be another hull's. It can fail, but it cannot pass."""
    if test[field] is None or test[field] >= made_on:
        return []
    message = _("It is dated {day}, before work on the hull began on {made}", day=test[field], made=made_on)
    return [test.about("too-early", Part(MISSING, message))]


def marking(rules: Rules, design: Facts, checked: Facts, made_on: date) -> Check | None:
    """A missing plate or paper blocks the release, but does not hold the hull."""
    asked = ["plate", "use_papers", "care_papers"] if under(design, BKI) else []
    asked += (["signboard"] if under(design, IRS) else []) + (["duty_papers"] if design["duty"] else [])
    if under(design, OWN):
        asked += [
            name for name in ("plate", "use_papers", "care_papers") if name not in asked and checked[name] is False
        ]
    parts = [part if part.verdict is PASS else part._replace(verdict=MISSING) for part in checked.confirmed(*asked)]
    return Check(rules("delivery.marking"), parts + too_early(checked, made_on, "checked_on")) if parts else None


def _asked_or_given(facts: Facts, asked: Sequence[str], names: Sequence[str]) -> list[Part]:
    return facts.confirmed(*(name for name in names if name in asked or facts.has_any(name)))
