"""How a hull was laid up (FIN 3.1 to 3.3)."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from qms.core.checks import (
    FAIL,
    MISSING,
    NO_LIMITS,
    PASS,
    Cause,
    Check,
    Limits,
    Part,
    absent,
    computed,
    measured,
    stated,
)
from qms.core.rulebook import Rule
from qms.core.text import Text, _


class Dose(NamedTuple):
    """What was mixed into one material, and its supplier's range."""

    id: str
    label: Text
    pct: Decimal | None
    limits: Limits


def hours(span: timedelta) -> Decimal:
    return Decimal(span // timedelta(seconds=1)) / 3600


def method(rule: Rule, name: str | None, label: Text | None, approval: str | None) -> Check:
    if name is None:
        return absent(rule, _("The method is not recorded"))
    if name in rule.limits["methods"]:
        return Check(rule, [Part(PASS, _("{method} is a method that the rules cover", method=label))])
    if approval is None:
        return absent(rule, _("{method} needs an approval of its own, and none is recorded", method=label), name)
    return Check(rule, [Part(PASS, _("{method} is approved by {approval}", method=label, approval=approval))])


def conditioning(rule: Rule, since: datetime | None, started: datetime | None) -> Check:
    if since is None or started is None:
        return absent(rule, _("When the glass was put to condition, or when laminating began, is not recorded"))
    return Check(rule, [computed(_("Conditioning time"), hours(started - since), Limits(rule["min_h"]), "h", 1)])


def gelcoat_range(rule: Rule) -> Limits:
    return Limits(rule.get("min_mm"), rule.get("max_mm"))


def gelcoat(rule: Rule, thinnest: Decimal | None, thickest: Decimal | None) -> Check | None:
    """The thinnest is asked for if there is a lower limit, and the thickest if there is an upper one."""
    limits = gelcoat_range(rule)
    ends = [
        ("thinnest", _("Thinnest gelcoat"), thinnest, limits.low),
        ("thickest", _("Thickest gelcoat"), thickest, limits.high),
    ]
    parts = [
        measured(label, mm, limits, "mm", name)
        for name, label, mm, limit in ends
        if limit is not None or (mm is not None and limits != NO_LIMITS)
    ]
    return Check(rule, parts) if parts else None


def gelcoat_wait(rule: Rule, applied: datetime | None, started: datetime | None) -> Check:
    if applied is None or started is None:
        return absent(rule, _("When the gelcoat was applied, or when laminating began, is not recorded"))
    label = _("Time from gelcoat to laminating")
    return Check(rule, [computed(label, hours(started - applied), Limits(high=rule["max_h"]), "h", 1)])


def gelcoat_toughness(
    rule: Rule, gelcoats: Mapping[str, Decimal | None], resins: Mapping[str, Decimal | None]
) -> Check:
    """Both arguments map a material to its elongation at break. All hulls with the same bad pair share one cause."""
    parts, cause = [], None
    for coat, own in sorted(gelcoats.items()):
        for resin, other in sorted(resins.items()):
            arguments = {"gelcoat": coat, "resin": resin}
            gap = None if own is None or other is None else own - other
            label = _("Elongation of {gelcoat} over that of {resin}, in points:", **arguments)
            parts.append(measured(label, gap, Limits(rule["min_points"])).named(coat, resin))
            if parts[-1].verdict is FAIL and cause is None:
                cause = Cause(f"gelcoat-on-resin:{coat}:{resin}", _("Gelcoat {gelcoat} on resin {resin}", **arguments))
    return Check(rule, parts or [Part(MISSING, _("The gelcoat lot and the resin lot are not both recorded"))], cause)


def hardener(rule: Rule, doses: Sequence[Dose]) -> Check:
    parts = []
    for name, label, pct, limits in doses:
        part = measured(label, pct, limits, "%", name)
        # Under a class, a range with only one end can fail a dose, but cannot pass it.
        if part.verdict is PASS and None in limits and rule.source is None:
            part = Part(MISSING, _("{label} has only one end of the supplier's range on record", label=label)).named(
                name, "range"
            )
        parts.append(part)
    return Check(rule, parts)


def overlap(rule: Rule, mm: Decimal | None, sprayed: bool) -> Check | None:
    if sprayed and mm is None:
        return None
    return Check(rule, [measured(_("Smallest overlap"), mm, Limits(rule["min_mm"]), "mm")])


def workmanship(rule: Rule, schedule_followed: bool | None, sound: bool | None) -> Check:
    plies = stated(
        schedule_followed,
        _("The plies are in the approved order"),
        _("The plies are not in the approved order"),
        _("The order of the plies is not confirmed"),
        "plies",
    )
    flaws = stated(
        sound,
        _("Free of runs and trapped air"),
        _("The gelcoat has runs, or the laminate has trapped air"),
        _("The inspection for runs and trapped air is not recorded"),
        "flaws",
    )
    return Check(rule, [plies, flaws])
