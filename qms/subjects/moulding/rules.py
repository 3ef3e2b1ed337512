"""Rotational moulding (BKI 4.B)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, Protocol

from qms.core.checks import MISSING, Cause, Check, Limits, Part, Source, absent, computed, measured, stated
from qms.core.rulebook import Rule
from qms.core.text import Text, _, trimmed, verbatim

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
    target: Decimal | None

    def is_far(self, value: Decimal) -> bool:
        """Outside the limits, and more than a quarter off the target."""
        return self.target is not None and not self.limits.hold(value) and abs(value - self.target) > self.target / 4


@dataclass(frozen=True, match_args=False)
class Targets(Protocol):
    powder_kg: Decimal | None
    powder_max_kg: Decimal | None
    temperatures: dict[str, Decimal] | None
    cooling_min: Decimal | None
    cooling_tolerance_min: Decimal | None


def point_label(point: str) -> Text:
    return verbatim(point.replace("_", " ").capitalize())


def powder_band(rule: Rule, recipe: Targets) -> Band:
    target, high = recipe.powder_kg, recipe.powder_max_kg
    if target is None:
        return Band("powder_kg", POWDER, Limits(high=high), "kg", None)
    if high is None and "max_pct" in rule.limits:
        high = trimmed(target * rule["max_pct"] / 100)
    return Band("powder_kg", POWDER, Limits(trimmed(target * rule["min_pct"] / 100), high), "kg", target)


def _band(column: str, label: Text, target: Decimal | None, tolerance: Decimal, unit: str) -> Band:
    return Band(column, label, Limits.around(target, tolerance), unit, target)


def temperature_bands(rule: Rule, recipe: Targets) -> list[Band]:
    return [
        _band(f"temp_{point}_c", point_label(point), target, rule["tolerance_c"], "°C")
        for point, target in sorted((recipe.temperatures or {}).items(), key=lambda item: (item[0] != "oven", item[0]))
    ]


def time_bands(rule: Rule, recipe: Targets) -> list[Band]:
    return [_band(name, label, getattr(recipe, name), rule["tolerance_min"], "min") for name, label in TIMES.items()]


def cooling_bands(rule: Rule, recipe: Targets) -> list[Band]:
    tolerance = rule["tolerance_min"] if recipe.cooling_tolerance_min is None else recipe.cooling_tolerance_min
    return [_band("cooling_min", _("Cooling time"), recipe.cooling_min, tolerance, "min")]


def rotation_bands(rule: Rule, recipe: Targets) -> list[Band]:
    bands = (_band(name, label, getattr(recipe, name), rule["tolerance_rpm"], "rpm") for name, label in SPEEDS.items())
    return [band for band in bands if band.target is not None]


def rotation_ratio(ratio: str | None, major: Decimal | None, minor: Decimal | None) -> list[Part]:
    """Judged where both speeds are recorded, to as many decimals as the recipe's ratio has. So 3.75 is 4:1."""
    if ratio is None or major is None or not minor:
        return []
    first, second = map(Decimal, ratio.split(":"))
    half_step = Decimal("0.5").scaleb(int(first.as_tuple().exponent))
    label = _("Turns of the major axis for {turns} of the minor:", turns=second)
    return [computed(label, major * second / minor, Limits.around(first, half_step)).named("ratio")]


def powder(rule: Rule, band: Band, weights: Sequence[Decimal | None]) -> Check:
    known = [weight for weight in weights if weight is not None]
    total = sum(known, Decimal()) if known else None
    parts = [measured(POWDER, total, band.limits, "kg")]
    if known and len(known) < len(weights):
        # An unweighed charge may make up a shortfall, but it cannot undo an excess.
        excess = band.limits.high is not None and sum(known) > band.limits.high
        # The missing part carries the known weight, so that a concession does not cover a later correction of it.
        parts = [
            *(parts if excess else []),
            Part(MISSING, _("The weight of a charge is not recorded"), total, unit="kg", id="charge"),
        ]
    if band.limits.low is None:
        parts.append(Part(MISSING, _("The recipe states no powder weight"), id="recipe"))
    return Check(rule, parts)


def in_bands(rule: Rule, bands: Sequence[Band], value_of: Callable[[str], Decimal | None]) -> Check:
    if not bands:
        return absent(rule, _("The recipe states no value to judge by"))
    return Check(
        rule,
        [measured(label, value_of(column), limits, unit, column) for column, label, limits, unit, _target in bands],
    )


NO_LOT = Part(MISSING, _("The lot of a charge is not recorded"), id="lot")


def regenerated(rule: Rule, lots: Iterable[tuple[str | None, bool | None]]) -> Check:
    """`lots` has each charge's lot, and whether that lot is regenerated."""
    parts, cause = [], None
    for lot, reground in lots:
        parts.append(NO_LOT if lot is None else _virgin(lot, reground))
        if lot and reground:
            cause = cause or Cause(f"regenerated:{lot}", _("Regenerated lot {lot}", lot=lot))
    return Check(rule, parts, cause)


@lru_cache(maxsize=256)
def _virgin(lot: str, reground: bool | None) -> Part:
    return stated(
        None if reground is None else not reground,
        _("Lot {lot} is virgin material", lot=lot),
        _("Lot {lot} is regenerated material", lot=lot),
        _("Whether lot {lot} is regenerated is not recorded", lot=lot),
    ).named("virgin", sources=[Source("lots", lot)])


_SURFACE = _("The surface is sound"), _("The surface is not sound"), _("The surface check is not recorded")
_JOINTS = _("The joints are tight"), _("The joints are not tight"), _("The tightness check is not recorded")


@lru_cache(maxsize=64)
def visual(rule: Rule, surface_ok: bool | None, joints_tight: bool | None) -> Check:
    """Under the yard's own specification the joints count only where they were checked."""
    joints = [] if joints_tight is None and rule.source else [stated(joints_tight, *_JOINTS, "joints")]
    return Check(rule, [stated(surface_ok, *_SURFACE, "surface"), *joints])
