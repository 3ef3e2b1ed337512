"""Rule thickness of a polyethylene hull (BKI 3.C.2)."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal

from qms.core.calculating import Input, Least, Line, Rules, calculator, formula
from qms.core.choices import ZONES
from qms.core.rulebook import Rule
from qms.core.text import _, verbatim

POLYMER = Input("material", _("Hull material"), choices={name: verbatim(name) for name in ("LDPE", "MDPE", "HDPE")})
LENGTH = Input("length_m", _("Length"), "m")
SPEED = Input("speed_kn", _("Speed"), "kn", zero=True)
SPACING = Input("spacing_m", _("Stiffener spacing"), "m")
_FROM_MAKER = _("The maker's minimum, for the material factor. Blank for the table's.")
_USES = {
    "impact": _("Material factor: plating under impact, bulkheads"),
    "static": _("Material factor: plating under static pressure"),
    "stiffener": _("Material factor: stiffeners in general"),
}


def interpolated(axis: Sequence[Decimal], values: Sequence[Decimal], at: Decimal) -> Decimal:
    upper = max(1, bisect_left(axis, at))
    lower = upper - 1
    return values[lower] + (at - axis[lower]) * (values[upper] - values[lower]) / (axis[upper] - axis[lower])


@calculator(
    "pe-thickness",
    _("Polyethylene thickness"),
    _("The rule thickness of bottom, side and inner hull, by the simplified method of BKI 3.C.2.1."),
    POLYMER,
    LENGTH,
    SPEED,
    SPACING,
    Input("yield_mpa", _("Yield stress"), "MPa", optional=True, help=_FROM_MAKER),
    Input("tensile_mpa", _("Tensile strength"), "MPa", optional=True, help=_FROM_MAKER),
)
def pe_thickness(
    rules: Rules,
    material: str,
    length_m: Decimal,
    speed_kn: Decimal,
    spacing_m: Decimal,
    yield_mpa: Decimal | None,
    tensile_mpa: Decimal | None,
) -> Iterator[Line]:
    rule = rules("design.pe-thickness")
    lengths, speeds, k = rule.limits["lengths_m"], rule.limits["speeds_kn"], Decimal(rule.limits["k"][material])
    LENGTH.within(length_m, lengths[0], lengths[-1])
    SPEED.within(speed_kn, Decimal(), speeds[-1])
    SPACING.within(spacing_m, high=rule["spacing_max_m"])
    speed, kept, found = max(speed_kn, Decimal(speeds[0])), 1 - rule["rounding_pct"] / 100, {}
    for zone, table in (("bottom", "BKI Table 3.1"), ("side", "BKI Table 3.2")):
        at_length = [interpolated(lengths, row, length_m) for row in rule.limits[f"{zone}_pressure"]]
        pressure, name = interpolated(speeds, at_length, speed), ZONES[zone]
        read = _("interpolated at {length} m and {speed} kn", length=length_m, speed=speed)
        yield Line(f"{zone}_pressure", _("{zone}: pressure factor", zone=name), pressure, "", read, table)
        a, b, c = rule["divisor"], rule["base"], rule["per_m"]
        found[zone] = k * spacing_m * (pressure / (a * length_m)).sqrt() * (b + c * length_m)
        terms = {"k": k, "s": spacing_m, "p": pressure, "a": a, "b": b, "c": c, "l": length_m}
        working = formula("{k} × {s} × √({p} / ({a} × {l})) × ({b} + {c} × {l})", **terms)
        yield Least(f"{zone}_mm", _("{zone}: rule thickness", zone=name), found[zone], "mm", working, rule.clause)
    outer = max(found.values())
    found["inner"], working = rule["inner"] * outer, formula("{f} × {t}", f=rule["inner"], t=outer)
    yield Least("inner_mm", _("Inner hull: rule thickness"), found["inner"], "mm", working, "BKI 3.C.2.1.2")
    for zone, thickness in found.items():
        label, working = _("{zone}: least after rounding", zone=ZONES[zone]), formula("{f} × {t}", f=kept, t=thickness)
        yield Least(f"{zone}_least_mm", label, kept * thickness, "mm", working, "BKI 3.B.4")
    label, working = _("Recommended least weight of a moulded hull"), formula("{k} × {w}", k=k, w=rule["weight_kg"])
    yield Line("hull_weight_kg", label, k * rule["weight_kg"], "kg", working, "BKI 3.C.2.4")
    yield from _material_factors(rules("design.pe-material-factor"), material, yield_mpa, tensile_mpa)


def _material_factors(rule: Rule, material: str, yields: Decimal | None, breaks: Decimal | None) -> Iterator[Line]:
    yields = yields or Decimal(rule.limits["yield_mpa"][material])
    breaks = breaks or Decimal(rule.limits["tensile_mpa"][material])
    for use, label in _USES.items():
        safety, constant = rule[f"{use}_safety"], rule["constant"]
        working = formula("{c} / (({y} + {b}) / {s})", c=constant, y=yields, b=breaks, s=safety)
        yield Line(f"material_factor_{use}", label, constant * safety / (yields + breaks), "", working, rule.clause)
