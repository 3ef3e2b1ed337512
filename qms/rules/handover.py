"""What each craft needs before delivery. Whatever is on record is judged, asked for or not."""

from collections.abc import Sequence

from qms.rules.calculating import Rules
from qms.rules.calculators.open_craft import FIN, IRS
from qms.rules.checks import FAIL, MISSING, PASS, Check, Part, absent
from qms.rules.designs import BKI, under, under_annex_a
from qms.rules.facts import Facts
from qms.text import _

_HANDLING = ("manoeuvres", "stops", "holds_course", "view_ok")


def tanks(rules: Rules, design: Facts, tests: Sequence[Facts]) -> Check | None:
    """`tests` has the latest of each tank."""
    rule, by_pressure, level = rules("delivery.tanks"), under_annex_a(rules, design), design["tank_test"] or "basic"
    parts = []
    if by_pressure or under(design, FIN):
        if design["air_tanks"] is None:
            parts.append(Part(MISSING, _("The hull type does not say how many air tanks it has")))
        elif len(tests) < design["air_tanks"]:
            parts.append(
                Part(MISSING, _("{count} of {all} air tanks are tested", count=len(tests), all=design["air_tanks"]))
            )
    for test in tests:
        gauged = by_pressure or test.has_any("start_kpa", "drop_kpa")
        own = test.confirmed("tight") if not gauged or test.has_any("tight") else []
        if gauged:
            own += [
                test.at_least("start_kpa", rule[f"{level}_start_kpa"]),
                test.at_most("drop_kpa", rule[f"{level}_drop_kpa"]),
                test.at_least("duration_s", rule["duration_s"]),
            ]
        parts += [part._replace(label=_("Tank {tank}: {label}", tank=test["tank"], label=part.label)) for part in own]
    return Check(rule, parts) if parts else None


def sea_trial(rules: Rules, design: Facts, trial: Facts | None) -> Check | None:
    rule, powered = rules("delivery.sea-trial"), design["engine_kw"] != 0
    bki, irs = under(design, BKI), under(design, IRS) and powered
    if trial is None:
        return absent(rule, _("No sea trial is on record")) if bki or irs else None
    asked = [*(["equipment_works"] if bki else []), *(_HANDLING if powered and (bki or irs) else [])]
    parts = _asked_or_given(trial, asked, ["equipment_works", *_HANDLING]) + (trial.recorded("plan") if bki else [])
    if irs:
        # A trial in one condition shows no fault. It leaves evidence to be had.
        (both,) = trial.confirmed("light_and_loaded")
        parts.append(both._replace(verdict=MISSING) if both.verdict is FAIL else both)
    return Check(rule, parts) if parts else None


def marking(rules: Rules, design: Facts, checked: Facts) -> Check | None:
    """A plate or paper that is not there yet blocks the release, and holds nothing."""
    asked = ["plate", "use_papers", "care_papers"] if under(design, BKI) else []
    asked += (["signboard"] if under(design, IRS) else []) + (["duty_papers"] if design["duty"] else [])
    parts = [part if part.verdict is PASS else part._replace(verdict=MISSING) for part in checked.confirmed(*asked)]
    return Check(rules("delivery.marking"), parts) if parts else None


def _asked_or_given(facts: Facts, asked: Sequence[str], names: Sequence[str]) -> list[Part]:
    return facts.confirmed(*(name for name in names if name in asked or facts.has_any(name)))
