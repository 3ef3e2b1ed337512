"""Freeboard and test weights of an open craft (IRS 5.6 to 5.8, FIN 2.3 to 2.5)."""

import math
from collections.abc import Iterator
from decimal import Decimal

from qms.core.calculating import Input, Least, Line, Rules, calculator, formula, greatest
from qms.core.errors import Refused
from qms.core.rulebook import Rule
from qms.core.standards import FIN, VARIANTS
from qms.core.text import _
from qms.subjects.designs.calculators.pe_thickness import LENGTH

PERSONS = Input("persons", _("Persons"), whole=True)
GAP = Input("gap_m", _("Gap between a catamaran's hulls"), "m", optional=True)
DEMIHULL = Input("demihull_m", _("Breadth of one of those hulls"), "m", optional=True)
GM_HEEL = Input("gm_heel_deg", _("Heel for GM"), "°", optional=True)
GM_INPUTS = (
    Input("displacement_kg", _("Loaded displacement"), "kg", optional=True),
    Input("gm_weight_kg", _("Heeling weight for GM"), "kg", optional=True),
    Input("gm_arm_m", _("Its distance from the centreline"), "m", optional=True),
    GM_HEEL,
)


def variant(rules: Rules, standard: str | None) -> Rules:
    """The rules of one standard's stability test, by the last part of their ids."""
    return lambda part: rules(f"{'fin-' if standard == FIN else ''}stability.{part}")


def heel_deg(deflection_mm: Decimal, pendulum_mm: Decimal) -> Decimal:
    return Decimal(repr(math.degrees(math.atan(deflection_mm / pendulum_mm))))


@calculator(
    "open-craft",
    _("Open craft stability"),
    _("Freeboard, test weights, pendulum and GM for the stability test of an open craft under 15 m."),
    LENGTH,
    Input("beam_m", _("Beam"), "m"),
    PERSONS,
    GAP,
    DEMIHULL,
    Input("standard", _("Standard"), optional=True, choices=VARIANTS, help=_("IRS, if left out.")),
    Input("pendulum_mm", _("Length of the pendulum or U-tube"), "mm", optional=True),
    *GM_INPUTS,
)
def open_craft(
    rules: Rules,
    length_m: Decimal,
    beam_m: Decimal,
    persons: Decimal,
    gap_m: Decimal | None,
    demihull_m: Decimal | None,
    standard: str | None,
    pendulum_mm: Decimal | None,
    **inclining: Decimal | None,
) -> Iterator[Line]:
    part = variant(rules, standard)
    if standard == FIN:
        LENGTH.within(length_m, high=part("scope")["length_max_m"])
    else:
        LENGTH.under(length_m, part("scope")["length_under_m"])
    yield from _freeboards(part("freeboard"), beam_m, gap_m, demihull_m)
    rule = part("light")
    each, least = rule["per_person_kg"], rule["min_kg"]
    working = greatest(formula("{e} × {n}", e=each, n=persons), least)
    yield Least("light_heel_kg", _("Heeling weight, light"), max(each * persons, least), "kg", working, rule.clause)
    label, working = _("Its least distance from the centreline"), formula("{b} / 2", b=beam_m)
    yield Least("light_arm_m", label, beam_m / 2, "m", working, rule.clause)
    if standard != FIN:
        rule = part("loaded")
        each = rule["per_person_kg"]
        working = formula("{e} × {n}", e=each, n=persons)
        yield Least("loaded_heel_kg", _("Heeling weight, loaded"), each * persons, "kg", working, rule.clause)
        yield Least("loaded_arm_m", label, beam_m / 4, "m", formula("{b} / 4", b=beam_m), rule.clause)
    yield from _flooded(part("flooded"), part("flooded-heel"), length_m, persons)
    if standard != FIN:
        yield from pendulum(part("pendulum"), pendulum_mm)
    if any(value is not None for value in inclining.values()):
        yield gm(rules("stability.gm"), *(each.needed(inclining[each.name], _("for GM")) for each in GM_INPUTS))


def _freeboards(rule: Rule, beam_m: Decimal, gap_m: Decimal | None, demihull_m: Decimal | None) -> Iterator[Line]:
    mean, working = rule["per_m"] * beam_m, formula("{f} × {b}", f=rule["per_m"], b=beam_m)
    if gap_m or demihull_m:
        if (per_m := rule.get("catamaran_per_m")) is None:
            raise Refused(_("The Finnish rules have no formula for a catamaran"), GAP.name)
        x, b = GAP.needed(gap_m, _("for a catamaran")), DEMIHULL.needed(demihull_m, _("for a catamaran"))
        GAP.under(x, beam_m)
        DEMIHULL.under(b, beam_m)
        mean = per_m * beam_m * 2 * b / (x + b)
        working = formula("{f} × {beam} / (0.5 × ({x} / {b} + 1))", f=per_m, beam=beam_m, x=x, b=b)
    mean = max(mean, rule["min_mm"])
    yield Least("freeboard_mm", _("Least mean freeboard"), mean, "mm", greatest(working, rule["min_mm"]), rule.clause)
    working = formula("{a} × {f}", a=rule["aft"], f=mean)
    yield Least("aft_freeboard_mm", _("Least freeboard aft"), rule["aft"] * mean, "mm", working, rule.clause)


def _flooded(rule: Rule, heel: Rule, length_m: Decimal, persons: Decimal) -> Iterator[Line]:
    each, a, b, c, least = (rule[name] for name in ("per_person_kg", "base_kg", "per_m_kg", "from_m", "min_kg"))
    load = max(each * persons, a + b * (length_m - c), least)
    by_length = formula("{a} + {b} × ({l} − {c})", a=a, b=b, c=c, l=length_m)
    working = greatest(formula("{e} × {n}", e=each, n=persons), by_length, least)
    if step := rule.get("round_up_kg"):
        load = math.ceil(load / step) * step
        working = _("{working}, rounded up to {step} kg", working=working, step=step)
    yield Least("flooded_load_kg", _("Added load, flooded"), load, "kg", working, rule.clause)
    a, each, least = heel["base_kg"], heel["per_person_kg"], heel["min_kg"]
    weight, working = (
        max(a + each * persons, least),
        greatest(formula("{a} + {e} × {n}", a=a, e=each, n=persons), least),
    )
    yield Least("flooded_heel_kg", _("Heeling weight, flooded"), weight, "kg", working, heel.clause)


def pendulum(rule: Rule, pendulum_mm: Decimal | None) -> Iterator[Line]:
    swing, angle = rule["swing_mm"], rule["at_deg"]
    slope = Decimal(repr(math.tan(math.radians(angle))))
    working = formula("{s} / tan {a}°", s=swing, a=angle)
    yield Least("pendulum_min_mm", _("Shortest pendulum"), swing / slope, "mm", working, rule.clause)
    if pendulum_mm:
        label, working = _("Deflection to mark in red"), formula("{l} × tan {a}°", l=pendulum_mm, a=angle)
        yield Line("deflection_mm", label, pendulum_mm * slope, "mm", working, "IRS Appendix I, L")


def gm(rule: Rule, displacement_kg: Decimal, weight_kg: Decimal, arm_m: Decimal, heel: Decimal) -> Line:
    GM_HEEL.within(heel, high=rule["heel_max_deg"])
    value = weight_kg * arm_m / (displacement_kg * Decimal(repr(math.sin(math.radians(heel)))))
    working = formula("{p} × {d} / ({m} × sin {a}°)", p=weight_kg, d=arm_m, m=displacement_kg, a=heel)
    return Line("gm_m", _("Metacentric height, GM"), value, "m", working, rule.clause)
