"""Rule thickness of a GRP hull (FIN annex 3)."""

from collections.abc import Iterator
from decimal import Decimal
from math import prod

from qms.core.calculating import YES_NO, Input, Least, Line, Rules, calculator, formula, greatest
from qms.core.rulebook import Rule
from qms.core.text import Text, _
from qms.subjects.designs.calculators.pe_thickness import LENGTH, SPEED

SPACING = Input("spacing_mm", _("Stiffener spacing"), "mm")
PRESSURE = Input(
    "pressure_mpa",
    _("Bottom pressure"),
    "MPa",
    optional=True,
    zero=True,
    help=_("Needed for a long, fast or planing boat."),
)
FLEXURAL = Input("flexural_mpa", _("Flexural strength"), "MPa", optional=True, help=_("For f1, if not plain mat."))
ASPECT = Input("aspect", _("Panel's long side over its short side"), optional=True, help=_("For f2."))
CORE = Input("core_mm", _("Width of a stiffener's core"), "mm", optional=True, zero=True, help=_("For f4."))
ONE = Decimal(1)
Candidate = tuple[Decimal, Text | Decimal]


@calculator(
    "grp-thickness",
    _("GRP thickness"),
    _("Laminate thickness by annex 3 of the Finnish rules of 1975, a historic text for boats of about 5 m and under."),
    LENGTH,
    SPEED,
    SPACING,
    PRESSURE,
    Input(
        "head_mm",
        _("Head on the side"),
        "mm",
        optional=True,
        zero=True,
        help=_("From the deck edge to the panel's middle. Blank only for a side with no stiffener."),
    ),
    Input("planing", _("Planing"), optional=True, choices=YES_NO, help=_("No, if left out.")),
    FLEXURAL,
    ASPECT,
    Input("camber_mm", _("Panel's camber"), "mm", optional=True, zero=True, help=_("For f3.")),
    CORE,
)
def grp_thickness(
    rules: Rules,
    length_m: Decimal,
    speed_kn: Decimal,
    spacing_mm: Decimal,
    pressure_mpa: Decimal | None,
    head_mm: Decimal | None,
    planing: bool | None,
    **panel: Decimal | None,
) -> Iterator[Line]:
    rule = rules("design.grp-thickness")
    LENGTH.within(length_m, high=rule["length_max_m"])
    SPACING.within(spacing_mm, rule["spacing_min_mm"], rule["spacing_max_mm"])
    factors = list(_factors(rule, spacing_mm, **panel))
    yield from factors
    f, s, offset = prod((line.value for line in factors), start=ONE), spacing_mm / 1000, rule["load_offset"]
    a, b, c = rule["base_mm"], rule["per_m"], rule["per_kn"]
    by_speed = formula("{a} + {b} × {l} + {c} × {v}", a=a, b=b, c=c, l=length_m, v=speed_kn)
    bottoms: list[Candidate] = [(a + b * length_m + c * speed_kn, by_speed)]
    if planing or length_m > rule["pressure_above_m"] or speed_kn > rule["pressure_above_kn"]:
        given = PRESSURE.needed(pressure_mpa, _("for a long, fast or planing boat"))
        x, y = rule["pressure_per_m"], rule["pressure_offset_m"]
        p, working = max(given, x * (length_m + y)), greatest(given, formula("{x} × ({l} + {y})", x=x, y=y, l=length_m))
        yield Line("design_pressure_mpa", _("Bottom pressure used"), p, "MPa", working, "FIN annex 3, 2.12", 4)
        x, y = rule["bottom_factor"], rule["per_mpa"]
        working = formula("{f} × {x} × ({o} + {y} × {p}) × {s}", f=f, x=x, o=offset, y=y, p=p, s=s)
        bottoms.append((f * x * (offset + y * p) * s, working))
    yield (bottom := _thickness(rule, "bottom", _("Bottom: rule thickness"), "2.20", bottoms))
    h, x = rule["head_per_spacing"] * s if head_mm is None else head_mm / 1000, rule["side_factor"]
    sides: list[Candidate] = [
        (f * x * (offset + h) * s, formula("{f} × {x} × ({o} + {h}) × {s}", f=f, x=x, o=offset, h=h, s=s)),
        (a + b * length_m, formula("{a} + {b} × {l}", a=a, b=b, l=length_m)),
    ]
    yield (side := _thickness(rule, "side", _("Side: rule thickness"), "3.21", sides))
    a, b, c = rule["deck_base_mm"], rule["deck_factor"], rule["deck_offset"]
    working = formula("{a} + {b} × ({l} / 10 + {c}) × {s}", a=a, b=b, c=c, l=length_m, s=s)
    yield _thickness(rule, "deck", _("Deck: rule thickness"), "4.11", [(a + b * (length_m / 10 + c) * s, working)])
    tb, ts, x = bottom.value, side.value, rule["keel_factor"]
    yield Least(
        "keel_mm", _("Keel: rule thickness"), x * tb, "mm", formula("{x} × {t}", x=x, t=tb), "FIN annex 3, 6.11"
    )
    x, y = rule["chine_side"], rule["chine_bottom"]
    working = greatest(formula("{b} + {x} × {s}", b=tb, x=x, s=ts), formula("{y} × {b}", y=y, b=tb))
    yield Least("chine_mm", _("Chine: rule thickness"), max(tb + x * ts, y * tb), "mm", working, "FIN annex 3, 6.13")


def _thickness(rule: Rule, zone: str, label: Text, clause: str, candidates: list[Candidate]) -> Line:
    values, workings = zip(*candidates, (rule[f"{zone}_min_mm"], rule[f"{zone}_min_mm"]), strict=True)
    return Least(f"{zone}_mm", label, max(values), "mm", greatest(*workings), f"FIN annex 3, {clause}")


def _factors(
    rule: Rule,
    spacing_mm: Decimal,
    flexural_mpa: Decimal | None,
    aspect: Decimal | None,
    camber_mm: Decimal | None,
    core_mm: Decimal | None,
) -> Iterator[Line]:
    if flexural_mpa is not None:
        FLEXURAL.within(flexural_mpa, mat := rule["mat_mpa"])
        working = formula("(1 + {m} / {b}) / 2", m=mat, b=flexural_mpa)
        yield Line("f1", _("f1, for strength"), (1 + mat / flexural_mpa) / 2, "", working, "FIN annex 3, 1.31")
    if aspect is not None:
        ASPECT.within(aspect, ONE)
        a, b, ratio = rule["f2_base"], rule["f2_slope"], min(aspect, rule["f2_below"])
        working = formula("{a} + {b} × {r}", a=a, b=b, r=ratio)
        yield Line("f2", _("f2, for the panel's shape"), a + b * ratio, "", working, "FIN annex 3, 1.32")
    if camber_mm is not None:
        value = max(1 - camber_mm / spacing_mm, rule["f3_min"])
        working = greatest(formula("1 − {c} / {s}", c=camber_mm, s=spacing_mm), rule["f3_min"])
        yield Line("f3", _("f3, for curvature"), value, "", working, "FIN annex 3, 1.33")
    if core_mm is not None:
        CORE.within(core_mm, Decimal(), rule["f4_up_to"] * spacing_mm)
        a, b, ratio = rule["f4_base"], rule["f4_slope"], max(core_mm / spacing_mm, rule["f4_above"])
        working = formula("{a} − {b} × {r}", a=a, b=b, r=ratio)
        yield Line("f4", _("f4, for wide stiffeners"), a - b * ratio, "", working, "FIN annex 3, 1.34")
