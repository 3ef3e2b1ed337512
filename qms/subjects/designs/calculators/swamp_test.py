"""Masses for the swamp tests of a craft under 6 m (BKI annex A, B)."""

from collections.abc import Iterator
from decimal import Decimal

from qms.core.calculating import YES_NO, Answer, Input, Least, Line, Rules, calculator, formula, greatest
from qms.core.choices import ENGINES, TANK_TESTS
from qms.core.rulebook import Rule
from qms.core.text import Text, _, verbatim
from qms.subjects.designs.calculators.open_craft import PERSONS

SERVICES = {name: verbatim(name) for name in ("III", "IV", "V")}
WEIGHTS = {
    "lead": _("Lead"),
    "brass": _("Brass"),
    "steel": _("Steel"),
    "cast-iron": _("Cast iron"),
    "aluminium": _("Aluminium"),
}
LENGTH = Input("length_m", _("Length"), "m", optional=True)
POWER = Input("engine_kw", _("Greatest engine power, in all"), "kW", optional=True, zero=True)
DRY_MASS = Input("engine_kg", _("Dry mass of the engine"), "kg", optional=True, help=_("Unless a petrol outboard."))


@calculator(
    "swamp-test",
    _("Swamp test"),
    _("Test masses, engine replacement masses and air tanks to open, for a craft under 6 m (BKI annex A)."),
    PERSONS,
    Input("service", _("Range of service"), choices=SERVICES),
    Input("weights", _("Metal of the test weights"), choices=WEIGHTS),
    LENGTH,
    Input("stores_kg", _("Dry mass of stores and equipment"), "kg", optional=True, zero=True),
    POWER,
    Input("engine", _("Engine"), optional=True, choices=ENGINES, help=_("One petrol outboard, if left out.")),
    DRY_MASS,
    Input("air_tanks", _("Air tanks"), optional=True, whole=True, zero=True),
    Input("tank_seams", _("Air tanks have seams"), optional=True, choices=YES_NO, help=_("Yes, if left out.")),
    Input(
        "tank_test", _("Pressure test of the tanks"), optional=True, choices=TANK_TESTS, help=_("Basic, if left out.")
    ),
)
def swamp_test(
    rules: Rules,
    persons: Decimal,
    service: str,
    weights: str,
    length_m: Decimal | None,
    stores_kg: Decimal | None,
    engine_kw: Decimal | None,
    engine: str | None,
    engine_kg: Decimal | None,
    air_tanks: Decimal | None,
    tank_seams: bool | None,
    tank_test: str | None,
) -> Iterator[Line | Answer]:
    condition, rule = rules("swamp.condition"), rules("swamp.stability")
    if length_m is not None:
        LENGTH.under(length_m, condition["length_under_m"])
    d, each, least = Decimal(rule.limits["d"][weights]), rule["per_person_kg"], rule["min_kg"]
    working = greatest(formula("{e} × {d} × {n}", e=each, d=d, n=persons), formula("{m} × {d}", m=least, d=d))
    yield Least("stability_kg", _("Weight over the side"), d * max(each * persons, least), "kg", working, rule.clause)
    rule = rules("swamp.one-person")
    if length_m is None or length_m < rule["length_under_m"]:
        label = _("One-person test, under {length} m", length=rule["length_under_m"])
        working = formula("{m} × {d}", m=rule["mass_kg"], d=d)
        yield Least("one_person_kg", label, rule["mass_kg"] * d, "kg", working, rule.clause)
    if length_m is not None:
        needed, working = length_m < rule["length_under_m"], _("only under {length} m", length=rule["length_under_m"])
        yield Answer("one_person_test", _("One-person test needed"), needed, working, rule.clause)
    rule = rules("swamp.load")
    base, each = (Decimal(rule.limits[name][service]) for name in ("base_kg", "per_person_kg"))
    working = formula("{d} × ({b} + {e} × {n})", d=d, b=base, e=each, n=persons)
    yield Least("load_kg", _("Load test"), d * (base + each * persons), "kg", working, rule.clause)
    if stores_kg is not None:
        yield _share(condition, "stores", _("Mass in place of stores"), stores_kg, "stores_pct")
    yield from _engine(condition, engine or "outboard", engine_kw, engine_kg)
    if air_tanks:
        exempt = tank_seams is False or tank_test == "enhanced"
        small = engine_kw is not None and engine_kw <= condition["open_above_kw"]
        opened = 0 if exempt or small else 1 + sum(air_tanks > step for step in condition.limits["open_steps"])
        working = (
            _("the largest of {count}", count=air_tanks) if opened else _("small engine, no seams or enhanced test")
        )
        yield Line("tanks_to_open", _("Air tanks to open"), Decimal(opened), "", working, "BKI Table A.3")
        rule, level = rules("delivery.tanks"), tank_test or "basic"
        for name, label in (("start", _("Tank test: over-pressure")), ("drop", _("Tank test: greatest drop"))):
            working = _("{level}, over {time} s", level=TANK_TESTS[level], time=rule["duration_s"])
            yield Line(f"tank_{name}_kpa", label, rule[f"{level}_{name}_kpa"], "kPa", working, "BKI Table A.8")


def _share(rule: Rule, name: str, label: Text, mass_kg: Decimal, limit: str) -> Line:
    working = formula("{p} % × {m}", p=rule[limit], m=mass_kg)
    return Least(f"{name}_swamp_kg", label, rule[limit] * mass_kg / 100, "kg", working, rule.clause)


def _engine(rule: Rule, engine: str, power_kw: Decimal | None, dry_kg: Decimal | None) -> Iterator[Line]:
    label = _("Mass in place of the engine")
    if engine in ("inboard", "other-outboard"):
        dry_kg = DRY_MASS.needed(dry_kg, _("for this kind of engine"))
        yield _share(rule, "engine", label, dry_kg, "inboard_pct" if engine == "inboard" else "other_outboard_pct")
    elif power_kw:
        twin = engine == "twin-outboard"
        POWER.within(power_kw, rule["twin_from_kw"] if twin else None)
        table, clause = (rule.limits["twin"], "BKI Table A.2") if twin else (rule.limits["single"], "BKI Table A.1")
        row = sum(power_kw > top for top in table["up_to_kw"])
        working = _("the row for {power} kW", power=power_kw)
        yield Line("engine_swamp_kg", label, Decimal(table["engine_kg"][row]), "kg", working, clause)
        battery = Decimal(table["battery_kg"][row])
        yield Line("battery_swamp_kg", _("Mass in place of the battery"), battery, "kg", working, clause)
