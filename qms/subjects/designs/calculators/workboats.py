"""Workboats and build quality, from a paper on the draft revision of ISO 12215-5."""

from collections.abc import Iterator
from decimal import Decimal

from qms.core.calculating import YES_NO, Input, Least, Line, Rules, calculator, formula
from qms.core.text import _

LAYING = {"hand": _("Hand laid or sprayed"), "infused": _("Infused or pre-preg")}
QUALITIES = {"low": _("Low"), "high": _("High"), "tested": _("Tested")}
DEADRISE = Input("deadrise_deg", _("Deadrise at 0.4 of the waterline"), "°", zero=True)
WAVE = Input("wave_m", _("Significant wave height"), "m", zero=True)
LOAD_FACTOR = Input("load_factor", _("Dynamic load factor"), "g")


@calculator(
    "workboat-speed",
    _("Workboat speed"),
    _("A heavy duty workboat's recommended speed in waves. From a paper on the draft revision of ISO 12215-5."),
    Input("displacement_kg", _("Loaded displacement"), "kg"),
    Input("chine_beam_m", _("Chine beam at 0.4 of the waterline"), "m"),
    DEADRISE,
    WAVE,
    LOAD_FACTOR,
    Input("min_thickness_mm", _("ISO 12215-5 minimum thickness"), "mm", optional=True),
)
def workboat_speed(
    rules: Rules,
    displacement_kg: Decimal,
    chine_beam_m: Decimal,
    deadrise_deg: Decimal,
    wave_m: Decimal,
    load_factor: Decimal,
    min_thickness_mm: Decimal | None,
) -> Iterator[Line]:
    rule = rules("workboat.heavy-duty")
    a, b, c = rule["speed_factor"], rule["deadrise_under_deg"], rule["wave_offset"]
    DEADRISE.under(deadrise_deg, b)
    WAVE.within(wave_m, Decimal(), rule["wave_max_m"])
    LOAD_FACTOR.within(load_factor, high=rule["load_factor_max"])
    square = displacement_kg / chine_beam_m**2 * a * load_factor / ((b - deadrise_deg) * (wave_m / chine_beam_m + c))
    terms = {"m": displacement_kg, "bc": chine_beam_m, "k": load_factor, "d": deadrise_deg, "h": wave_m}
    working = formula("√({m} / {bc}² × {a} × {k} / (({b} − {d}) × ({h} / {bc} + {c})))", a=a, b=b, c=c, **terms)
    yield Line("speed_kn", _("Recommended speed"), square.sqrt(), "kn", working, rule.clause)
    if min_thickness_mm is not None:
        margin = rule["thickness_factor"]
        working = formula("{f} × {t}", f=margin, t=min_thickness_mm)
        yield Least("heavy_duty_mm", _("Least thickness"), margin * min_thickness_mm, "mm", working, rule.clause)
    yield Line("safety_factor", _("Least safety factor"), rule["safety_factor"], "", _("for heavy duty"), rule.clause)


def quality(controlled: bool, fibre_measured: bool, strength_tested: bool) -> str:
    if controlled and strength_tested:
        return "tested"
    return "high" if controlled and fibre_measured else "low"


@calculator(
    "build-quality",
    _("Build quality factor"),
    _("The factor on a laminate's strength for how it is built. From a paper on the draft revision of ISO 12215-5."),
    Input("laying", _("How the laminate is laid"), choices=LAYING),
    Input("controlled", _("High quality control"), choices=YES_NO),
    Input("fibre_measured", _("Fibre content measured"), choices=YES_NO),
    Input("strength_tested", _("Mechanical properties tested"), choices=YES_NO),
)
def build_quality(rules: Rules, laying: str, **evidence: bool) -> Iterator[Line]:
    rule, level = rules("design.build-quality"), quality(**evidence)
    working = _("quality: {level}", level=QUALITIES[level])
    yield Line("factor", _("Build quality factor"), Decimal(rule.limits[laying][level]), "", working, rule.clause)
