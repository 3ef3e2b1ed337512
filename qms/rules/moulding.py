"""Rotational moulding (BKI 4.B)."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, Protocol

from qms.rules.checks import MISSING, Cause, Check, Limits, Part, absent, measured, stated
from qms.rules.rulebook import Rule
from qms.text import Text, _, trimmed, verbatim

POWDER = _("Powder")
TIMES = {
    "sintering_min": _("Sintering time"),
    "after_sintering_min": _("After-sintering time"),
    "moulding_min": _("Moulding time"),
}
SPEEDS = {"major_rpm": _("Major axis speed"), "minor_rpm": _("Minor axis speed")}


class Band(NamedTuple):
    """What a recipe allows for one column of the process record."""

    column: str
    label: Text
    limits: Limits
    unit: str


class Targets(Protocol):
    powder_kg: Decimal | None
    powder_max_kg: Decimal | None
    temperatures: dict[str, Decimal] | None
    cooling_min: Decimal | None
    cooling_tolerance_min: Decimal | None


def point_label(point: str) -> Text:
    return verbatim(point.replace("_", " ").capitalize())


def powder_band(rule: Rule, recipe: Targets) -> Band:
    low = None if recipe.powder_kg is None else trimmed(recipe.powder_kg * rule["min_pct"] / 100)
    return Band("powder_kg", POWDER, Limits(low, recipe.powder_max_kg), "kg")


def temperature_bands(rule: Rule, recipe: Targets) -> list[Band]:
    return [
        Band(f"temp_{point}_c", point_label(point), Limits.around(target, rule["tolerance_c"]), "°C")
        for point, target in sorted((recipe.temperatures or {}).items(), key=lambda item: (item[0] != "oven", item[0]))
    ]


def time_bands(rule: Rule, recipe: Targets) -> list[Band]:
    return [
        Band(column, label, Limits.around(getattr(recipe, column), rule["tolerance_min"]), "min")
        for column, label in TIMES.items()
    ]


def cooling_band(rule: Rule, recipe: Targets) -> Band:
    tolerance = rule["tolerance_min"] if recipe.cooling_tolerance_min is None else recipe.cooling_tolerance_min
    return Band("cooling_min", _("Cooling time"), Limits.around(recipe.cooling_min, tolerance), "min")


def rotation_bands(rule: Rule, recipe: Targets) -> list[Band]:
    return [
        Band(column, label, Limits.around(target, rule["tolerance_rpm"]), "rpm")
        for column, label in SPEEDS.items()
        if (target := getattr(recipe, column)) is not None
    ]


def powder(rule: Rule, band: Band, weights: Sequence[Decimal | None]) -> Check:
    known = [weight for weight in weights if weight is not None]
    total = sum(known, Decimal()) if known else None
    parts = [measured(POWDER, total, band.limits, "kg")]
    if known and len(known) < len(weights):
        # An unweighed charge may make up a shortfall, but it cannot undo an excess.
        excess = band.limits.high is not None and sum(known) > band.limits.high
        # The known weight goes with the gap, so that a concession does not cover a correction of it.
        parts = [
            *(parts if excess else []),
            Part(MISSING, _("The weight of a charge is not recorded"), total, unit="kg"),
        ]
    if band.limits.low is None:
        parts.append(Part(MISSING, _("The recipe states no powder weight")))
    return Check(rule, parts)


def in_bands(rule: Rule, bands: Sequence[Band], value_of: Callable[[str], Decimal | None]) -> Check:
    if not bands:
        return absent(rule, _("The recipe states no value to judge by"))
    return Check(rule, [measured(label, value_of(column), limits, unit) for column, label, limits, unit in bands])


NO_LOT = Part(MISSING, _("The lot of a charge is not recorded"))


def regenerated(rule: Rule, lots: Iterable[tuple[str | None, bool | None]]) -> Check:
    """`lots` has each charge's lot, and whether that lot is regenerated."""
    parts, cause = [], None
    for lot, reground in lots:
        parts.append(NO_LOT if lot is None else _virgin(lot, reground))
        if lot and reground:
            cause = cause or Cause(regenerated_cause(lot), _("Regenerated lot {lot}", lot=lot))
    return Check(rule, parts, cause)


def regenerated_cause(lot: str) -> str:
    return f"regenerated:{lot}"


@lru_cache(maxsize=256)
def _virgin(lot: str, reground: bool | None) -> Part:
    return stated(
        None if reground is None else not reground,
        _("Lot {lot} is virgin material", lot=lot),
        _("Lot {lot} is regenerated material", lot=lot),
        _("Whether lot {lot} is regenerated is not recorded", lot=lot),
    )


_SURFACE = _("The surface is sound"), _("The surface is not sound"), _("The surface check is not recorded")
_JOINTS = _("The joints are tight"), _("The joints are not tight"), _("The tightness check is not recorded")


@lru_cache(maxsize=64)
def visual(rule: Rule, surface_ok: bool | None, joints_tight: bool | None) -> Check:
    return Check(rule, [stated(surface_ok, *_SURFACE), stated(joints_tight, *_JOINTS)])
