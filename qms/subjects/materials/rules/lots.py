"""Deliveries of polyethylene (BKI section 2, 4.B.4.1, 4.C.4.2)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from qms.core.checks import (
    FAIL,
    MISSING,
    NO_LIMITS,
    PASS,
    Cause,
    Check,
    Limits,
    Part,
    Source,
    absent,
    amount,
    measured,
    stated,
)
from qms.core.facts import Facts
from qms.core.rulebook import Rule
from qms.core.text import Text, _

DENSITY, MELT_INDEX = _("Density"), _("Melt index")
Period = tuple[date | None, date | None]
"""The first and the last day of an approval."""


def polymer(rule: Rule, name: str | None) -> Check:
    part = stated(
        None if name is None else name in rule.limits["polymers"],
        _("{polymer} is a polymer that the rules cover", polymer=name),
        _("{polymer} needs the society's special consideration", polymer=name),
        _("The material's polymer is not recorded"),
        id=name or "",
    )
    return Check(rule, [part])


def density(rule: Rule, polymer: str | None, value: Decimal | None) -> Check | None:
    own = rule.within(polymer or "")
    if own is None:
        return _without_table(rule, polymer, DENSITY, value)
    below = own.get("below")
    if below is None or value is None:
        return Check(own, [measured(DENSITY, value, Limits(own.get("min"), own.get("max")), "g/cm³")])
    arguments = {"value": amount(value, "g/cm³"), "limit": amount(below, "g/cm³")}
    if value < below:
        return Check(own, [Part(PASS, _("Density {value} is below {limit}", **arguments), value, unit="g/cm³")])
    return Check(
        own,
        [
            Part(
                FAIL,
                _("Density {value} is not below {limit}", **arguments),
                value,
                unit="g/cm³",
                bound=Limits(high=below),
            )
        ],
    )


def melt_index(rule: Rule, polymer: str | None, value: Decimal | None, stated_value: Decimal | None) -> Check | None:
    own = rule.within(polymer or "")
    if own is None:
        return _without_table(rule, polymer, MELT_INDEX, value)
    limits, parts = Limits(own.get("min"), own.get("max")), []
    if (tolerance := own.get("tolerance")) is not None:
        if stated_value is None:
            parts.append(Part(MISSING, _("The material's stated melt index is not recorded"), id="stated"))
        else:
            limits = Limits(max(stated_value - tolerance, Decimal()), min(stated_value + tolerance, own["max"]))
    return Check(own, [measured(MELT_INDEX, value, limits, "g/10 min"), *parts])


def true_to_grade(rule: Rule, polymer: str | None, value: Decimal, stated_value: Decimal | None) -> bool:
    """Whether a melt index is within the table's tolerance of the material's stated value.

    Ignores the table's maximum.
    """
    own = rule.within(polymer or "")
    tolerance = own.get("tolerance") if own else None
    return tolerance is not None and stated_value is not None and abs(value - stated_value) <= tolerance


def _without_table(rule: Rule, polymer: str | None, label: Text, value: Decimal | None) -> Check | None:
    """Other polymers have no limits here, so the value only has to be on record. The rule `lot.polymer` fails them."""
    if polymer is None:
        return absent(rule, _("The material's polymer is not recorded"), "polymer")
    return absent(rule, _("{label} is not recorded", label=label)) if value is None else None


def pigment(rule: Rule, pct: Decimal | None) -> Check:
    return Check(rule, [measured(_("Pigment"), pct, Limits(high=rule["max_pct"]), "%")])


def certificate(rule: Rule, reference: str | None, file: str | None) -> Check:
    if reference:
        return Check(rule, [Part(PASS, _("The supplier's certificate {reference} is recorded", reference=reference))])
    if file:
        return Check(rule, [Part(PASS, _("The supplier's certificate is on file"))])
    return absent(rule, _("The supplier's certificate is not recorded"))


def specification(rule: Rule, lot: Facts, grade: Facts) -> Check | None:
    """The lot's density and melt index, against the ranges of its material's data sheet where that gives them."""
    figures = [
        ("density", DENSITY, "g_cm3", "g/cm³"),
        ("melt_index", MELT_INDEX, "g10min", "g/10 min"),
    ]
    parts = [
        measured(label, lot[f"{name}_{suffix}"], limits, unit, name)
        for name, label, suffix, unit in figures
        if (limits := Limits(grade[f"{name}_min_{suffix}"], grade[f"{name}_max_{suffix}"])) != NO_LIMITS
    ]
    # This check has a separate cause, so that a decision on it needs no concession for the lot's class findings.
    cause = Cause(f"specification:{lot['key']}", _("Lot {lot}", lot=lot["key"]))
    return Check(rule, parts, cause) if parts else None


def sample(rule: Rule, kept: bool | None) -> Check:
    yes, no = _("A sample of the delivery is kept"), _("No sample of the delivery was kept")
    return Check(rule, [stated(kept, yes, no, _("Whether a sample is kept is not recorded"))])


def oxygen_index(rule: Rule, pct: Decimal | None) -> Check:
    if pct is None:
        return absent(rule, _("The oxygen index is not recorded"))
    return Check(rule, [Part(PASS, _("The oxygen index of {value} is recorded", value=amount(pct, "%")))])


def approval(rule: Rule, material: str, received: date, periods: Sequence[Period]) -> Check:
    """`periods` are the material's first approval and its renewals. One that covers the day is enough."""
    begun = sorted(periods, key=lambda period: period[0] or date.min)
    # The latest period that had begun explains a failure best.
    begun = [period for period in begun if (period[0] or date.min) <= received] or begun[:1]
    parts = {part.verdict: part for part in (_within(material, received, *period) for period in begun)}
    return Check(rule, [parts.get(PASS) or parts.get(MISSING) or parts[FAIL]])


def _within(material: str, received: date, start: date | None, end: date | None) -> Part:
    arguments = {"material": material, "day": received, "start": start, "end": end}
    if start is not None and received < start:
        return Part(
            FAIL, _("Received on {day}, before the approval of {material} began on {start}", **arguments)
        ).named("early", received, start)
    if end is not None and received > end:
        return Part(FAIL, _("Received on {day}, after the approval of {material} ended on {end}", **arguments)).named(
            "late", received, end
        )
    if start is None or end is None:
        return Part(MISSING, _("The dates of the approval of {material} are not recorded", material=material))
    return Part(PASS, _("{material} was approved when the lot was received on {day}", **arguments))


def use(lot: str, used: date, received: date, use_by: date | None) -> Part:
    """The part of the rule `lot.use` for one lot."""
    arguments = {"lot": lot, "day": used}
    if used < received:
        sentence = _("Lot {lot} was used on {day}, before its receipt on {start}", **arguments, start=received)
        return _days_out("early", sentence, lot, (received - used).days)
    if use_by is not None and used > use_by:
        sentence = _("Lot {lot} was used on {day}, after its shelf life ended on {end}", **arguments, end=use_by)
        return _days_out("expired", sentence, lot, (used - use_by).days)
    return Part(PASS, _("Lot {lot} was in stock and in date", lot=lot))


def _days_out(name: str, sentence: Text, lot: str, days: int) -> Part:
    return Part(FAIL, sentence, bound=Limits(high=Decimal())).named(name, sources=[Source("lots", lot, Decimal(days))])


def wrong_kind(lot: str, place: str, sentence: Text) -> Part:
    """A lot that was used as something that it is not."""
    return Part(FAIL, sentence).named("kind", place, sources=[Source("lots", lot)])


def uses(rule: Rule, parts: Sequence[Part]) -> Check:
    """All the hulls that took one lot wrongly share a nonconformity."""
    for part in parts:
        if part.verdict is FAIL:
            lot = part.sources[0].key
            return Check(rule, parts, Cause(f"use:{lot}", _("Use of lot {lot}", lot=lot)))
    return Check(rule, parts)
