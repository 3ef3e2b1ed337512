"""Resin, gelcoat and glass: their grades and their deliveries (FIN annexes 1 and 2)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from qms.core.checks import FAIL, MISSING, PASS, Check, Limits, Part, absent, measured, stated
from qms.core.dates import years_after
from qms.core.rulebook import Rule
from qms.core.text import Text, _, trimmed
from qms.subjects.materials.rules.lots import Period


def near_nominal(rule: Rule, label: Text, value: Decimal | None, nominal: Decimal | None, unit: str) -> Check:
    """Within the rule's percentage of the maker's value."""
    tolerance = None if nominal is None else trimmed(nominal * rule["tolerance_pct"] / 100)
    return within(rule, label, value, nominal, tolerance, unit)


def within(
    rule: Rule, label: Text, value: Decimal | None, nominal: Decimal | None, tolerance: Decimal | None, unit: str
) -> Check:
    limits = Limits() if tolerance is None else Limits.around(nominal, tolerance)
    return Check(rule, [measured(label, value, limits, unit)])


def moisture(rule: Rule, pct: Decimal | None, emulsion_bound: bool) -> Check:
    most = rule["emulsion_max_pct" if emulsion_bound else "max_pct"]
    return Check(rule, [measured(_("Moisture"), pct, Limits(high=most), "%")])


def barcol(rule: Rule, value: Decimal | None, gelcoat: bool) -> Check:
    return Check(rule, [measured(_("Barcol hardness"), value, Limits(rule["gelcoat_min" if gelcoat else "resin_min"]))])


def hiding(rule: Rule, full: bool | None) -> Check:
    yes, no = _("It hides fully at 0.5 mm"), _("It does not hide fully at 0.5 mm")
    return Check(rule, [stated(full, yes, no, _("The hiding power is not recorded"))])


def shelf_life(rule: Rule, use_by: date | None) -> Check:
    if use_by is None:
        return absent(rule, _("The last day of shelf life is not recorded"))
    return Check(rule, [Part(PASS, _("The shelf life is on record, and ends on {day}", day=use_by))])


def approval_term(rule: Rule, periods: Sequence[Period]) -> Check:
    return Check(rule, [_term(int(rule["max_years"]), *period).named(*period) for period in periods])


def _term(years: int, start: date | None, end: date | None) -> Part:
    if start is None or end is None:
        return Part(MISSING, _("The dates of the approval are not recorded"))
    arguments = {"start": start, "end": end, "years": years}
    if end <= years_after(start, years):
        return Part(PASS, _("The approval from {start} to {end} lasts at most {years} years", **arguments))
    return Part(FAIL, _("The approval from {start} to {end} lasts more than {years} years", **arguments))


def e_glass(rule: Rule, is_e_glass: bool | None) -> Check:
    yes, no = _("It is E-glass"), _("Glass other than E-glass needs the authority's consent")
    return Check(rule, [stated(is_e_glass, yes, no, _("Whether it is E-glass is not recorded"))])


def water_absorption(rule: Rule, mg: Decimal | None) -> Check:
    return Check(rule, [measured(_("Water absorption"), mg, Limits(high=rule["max_mg"]), "mg")])


def resin_strength(
    rule: Rule, tensile: Decimal | None, flexural: Decimal | None, elongation: Decimal | None, modulus: Decimal | None
) -> Check:
    parts = [
        measured(_("Tensile strength"), tensile, Limits(rule["tensile_min_mpa"]), "MPa", "tensile"),
        measured(_("Flexural strength"), flexural, Limits(rule["flexural_min_mpa"]), "MPa", "flexural"),
        measured(_("Elongation at break"), elongation, Limits(rule["elongation_min_pct"]), "%", "elongation"),
        measured(_("Tensile modulus"), modulus, Limits(rule["modulus_min_mpa"]), "MPa", "modulus"),
    ]
    return Check(rule, parts)


def gelcoat_elongation(rule: Rule, pct: Decimal | None) -> Check:
    return Check(rule, [measured(_("Elongation at break"), pct, Limits(rule["min_pct"]), "%")])
