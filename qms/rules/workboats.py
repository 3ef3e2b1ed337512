"""A workboat's duty, from a paper on the draft revision of ISO 12215-5."""

from decimal import ROUND_FLOOR, Decimal

from qms.errors import Refused
from qms.rules.calculating import Rules
from qms.rules.calculators.workboats import workboat_speed
from qms.rules.checks import Check
from qms.rules.facts import Facts, unworkable


def duty(rules: Rules, design: Facts) -> Check | None:
    if design["duty"] == "light":
        rule = rules("workboat.light-duty")
        return Check(rule, [design.at_most("wave_m", rule["wave_max_m"])])
    if design["duty"] != "heavy":
        return None
    rule = rules("workboat.heavy-duty")
    parts = [
        design.at_least("safety_factor", rule["safety_factor"]),
        design.at_most("wave_m", rule["wave_max_m"]),
        design.at_most("load_factor", rule["load_factor_max"]),
    ]
    if design["min_thickness_mm"]:
        zones = ["bottom_mm", "side_mm", *(["deck_mm"] if design.has_any("deck_mm") else [])]
        parts += [design.at_least(zone, rule["thickness_factor"] * design["min_thickness_mm"]) for zone in zones]
    else:
        parts += design.but(min_thickness_mm=None).recorded("min_thickness_mm")
    try:
        workboat_speed(rules, **design.but(wave_m=0, load_factor=1, min_thickness_mm=None).values)
    except Refused as error:
        parts += unworkable(error)
    return Check(rule, parts)


def speed_table(rules: Rules, design: Facts) -> list[tuple[Decimal, Decimal]]:
    """Wave heights up to the type's greatest, each with its speed: rounded down, and never above the type's own."""
    rule = rules("workboat.heavy-duty")
    step, highest = rule["wave_step_m"], design["wave_m"] or rule["wave_max_m"]
    workboat_speed(rules, **design.but(wave_m=highest).values)
    rows = []
    for wave in sorted({step * n for n in range(1, int(highest / step) + 1)} | {highest}):
        speed = workboat_speed(rules, **design.but(wave_m=wave).values)["speed_kn"]
        rows.append((wave, min(speed, design["speed_kn"] or speed).quantize(Decimal("0.1"), ROUND_FLOOR)))
    return rows
