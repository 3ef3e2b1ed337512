"""The swamp tests of a craft under 6 m (BKI annex A)."""

from decimal import Decimal
from functools import partial
from typing import Any

from qms.core.calculating import Rules, Working, short
from qms.core.checks import FAIL, PASS, Check, Limits, Part
from qms.core.facts import Facts, as_far_as_known, with_other_answers
from qms.core.rulebook import Rule
from qms.core.text import _
from qms.subjects.designs.calculators.swamp_test import swamp_test

POSITIONS = ("fore_port_deg", "fore_starboard_deg", "aft_port_deg", "aft_starboard_deg")
_REPLACEMENTS = ("stores_swamp_kg", "engine_swamp_kg", "battery_swamp_kg", "tanks_to_open")
_EASIEST: dict[str, dict[str, Any]] = {
    "persons": {"persons": 1},
    "service": {"service": "V"},
    "engine_kg": {"engine": None, "engine_kg": None, "engine_kw": 0},
    "engine_kw": {"engine": None},
}


def plan(rules: Rules, design: Facts, test: Facts) -> Working:
    return swamp_test(rules, **design.values, weights=test["weights"], stores_kg=test["stores_kg"])


def checks(rules: Rules, design: Facts, test: Facts) -> list[Check]:
    return as_far_as_known(partial(_checks, rules, test), design, _EASIEST, rules("swamp.condition"))


def _checks(rules: Rules, test: Facts, design: Facts) -> list[Check]:
    needs = plan(rules, design, test)
    parts = design.recorded(*(name for name in ("length_m", "engine_kw", "air_tanks") if design[name] is None))
    parts += test.recorded("stores_kg") + test.confirmed("prepared", "elements_ok")
    parts += [test.at_least(name, needs[name]) for name in _REPLACEMENTS if needs.figures.get(name)]
    found, rule = [Check(rules("swamp.condition"), parts)], rules("swamp.stability")
    heels = [test.at_most(name, rule["heel_max_deg"]) for name in POSITIONS]
    found.append(Check(rule, [test.at_least("stability_kg", needs["stability_kg"]), *heels]))
    calculated = test.has_any("buoyant_m3", "boat_kg")
    if calculated:
        found.append(_by_calculation(rules("swamp.buoyancy"), test, needs["load_kg"]))
    if "one_person_kg" in needs.figures and (not calculated or test.has_any("one_person_kg", "can_bail")):
        parts = [test.at_least("one_person_kg", needs["one_person_kg"]), *test.confirmed("can_bail")]
        found.append(Check(rules("swamp.one-person"), parts))
    if not calculated or test.has_any("load_kg", "floats_level", "gunwale_dry_pct"):
        rule = rules("swamp.load")
        parts = [test.at_least("load_kg", needs["load_kg"]), *test.confirmed("floats_level")]
        found.append(Check(rule, parts + _gunwale(rule, test)))
    return with_other_answers(found, test, rules("swamp.one-person"))


def _gunwale(rule: Rule, test: Facts) -> list[Part]:
    if (dry := test["gunwale_dry_pct"]) is None:
        return test.recorded("gunwale_dry_pct")
    arguments = {"share": dry, "thirds": rule["dry_thirds"]}
    if dry * 3 > rule["dry_thirds"] * 100:
        part = Part(PASS, _("{share} % of the gunwale is above water, which is more than {thirds}/3", **arguments))
    else:
        sentence = _("{share} % of the gunwale is above water, which is not more than {thirds}/3", **arguments)
        part = Part(FAIL, sentence, dry, bound=Limits(rule["dry_thirds"] * 100 / 3))
    return [test.about("gunwale_dry_pct", part)]


def _by_calculation(rule: Rule, test: Facts, load_kg: Decimal) -> Check:
    volume, mass = test["buoyant_m3"], test["boat_kg"]
    if volume is None or mass is None:
        return Check(rule, test.recorded("buoyant_m3", "boat_kg"))
    arguments = {"volume": volume, "mass": short(mass + load_kg), "divisor": rule["divisor"]}
    if volume * rule["divisor"] > mass + load_kg:
        return Check(rule, [Part(PASS, _("Buoyant volume {volume} m³ exceeds {mass} kg / {divisor}", **arguments))])
    sentence = _("Buoyant volume {volume} m³ does not exceed {mass} kg / {divisor}", **arguments)
    return Check(rule, [Part(FAIL, sentence, volume, bound=Limits((mass + load_kg) / rule["divisor"]))])
