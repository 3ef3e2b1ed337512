"""Swamped buoyancy by calculation (BKI annex A, C)."""

from collections.abc import Iterator
from decimal import Decimal

from qms.core.calculating import Answer, Input, Least, Line, Rules, calculator, formula
from qms.core.text import _, joined
from qms.subjects.designs.calculators.pe_thickness import POLYMER

_PARTS = {
    "equipment_kg": _("Equipment and stores"),
    "ropes_kg": _("Stowed sails and ropes"),
    "glass_kg": _("Window glass"),
    "plastic_kg": _("Window plastic"),
    "outboard_kg": _("Outboard engines and drive struts"),
    "petrol_kg": _("Inboard petrol engines"),
    "diesel_kg": _("Inboard diesel engines"),
}


@calculator(
    "buoyancy",
    _("Swamped buoyancy"),
    _("Whether a swamped craft under 6 m has the volume to float with its test load (BKI annex A, C)."),
    POLYMER,
    Input("hull_kg", _("Mass of the hull's structure"), "kg"),
    Input("flotation_m3", _("Air tanks, containers and foam"), "m³", zero=True, help=_("Less the tanks to be opened.")),
    Input("load_kg", _("Test load"), "kg", help=_("The load test's mass, from the swamp test calculator.")),
    Input("tanks_m3", _("Fixed tanks and batteries"), "m³", optional=True, zero=True),
    Input(
        "other_kg", _("Any other mass on board"), "kg", optional=True, zero=True, help=_("Full tanks, batteries, foam.")
    ),
    *(Input(name, label, "kg", optional=True, zero=True) for name, label in _PARTS.items()),
)
def buoyancy(
    rules: Rules,
    material: str,
    hull_kg: Decimal,
    flotation_m3: Decimal,
    load_kg: Decimal,
    tanks_m3: Decimal | None,
    other_kg: Decimal | None,
    **parts: Decimal | None,
) -> Iterator[Line | Answer]:
    rule = rules("swamp.buoyancy")
    masses = {material: hull_kg} | {name.removesuffix("_kg"): mass for name, mass in parts.items() if mass}
    solids = [(mass, Decimal(rule.limits["density_kg_m3"][name])) for name, mass in masses.items()]
    hollows = [flotation_m3, *filter(None, [tanks_m3])]
    volume = sum((mass / density for mass, density in solids), sum(hollows, Decimal()))
    working = joined([*(formula("{m} / {d}", m=m, d=d) for m, d in solids), *hollows], " + ")
    yield Line("buoyant_m3", _("Buoyant volume"), volume, "m³", working, "BKI Table A.6", 4)
    prepared = [*masses.values(), *filter(None, [other_kg])]
    boat = sum(prepared, Decimal())
    yield Line("boat_kg", _("Mass of the prepared craft"), boat, "kg", joined(prepared, " + "), rule.clause)
    needed = (boat + load_kg) / rule["divisor"]
    working = formula("({b} + {l}) / {d}", b=boat, l=load_kg, d=rule["divisor"])
    yield Least("needed_m3", _("Volume to exceed"), needed, "m³", working, rule.clause, 4)
    yield Answer("floats", _("Enough buoyancy"), volume > needed, formula("{v} > {n}", v=volume, n=needed), rule.clause)
