"""The stability test of an open craft (IRS 5.1 to 5.8, FIN 2.3 to 2.5)."""

from bisect import bisect_left
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from qms.core.calculating import Line, Rules, Working, short
from qms.core.checks import PASS, Check, Limits, Part, computed, measured, worst
from qms.core.facts import Facts, as_far_as_known, at_least, with_other_answers
from qms.core.rulebook import Rule
from qms.core.standards import FIN
from qms.core.text import _
from qms.subjects.designs.calculators.open_craft import gm, heel_deg, open_craft, pendulum, variant

_STATIONS, _SIDES = ("aft", "mid", "fore"), ("port", "starboard")
_LOADS = ("lightweight_kg", "equipment_kg", "fuel_kg", "persons_kg")
_TINY = Decimal("0.004")
_NO_BEAM = {"beam_m": _TINY, "gap_m": None, "demihull_m": None}
_EASIEST: dict[str, dict[str, Any]] = {"length_m": {"length_m": _TINY}, **dict.fromkeys(_NO_BEAM, _NO_BEAM)}


def plan(rules: Rules, design: Facts, test: Facts) -> Working:
    """The test's weights and limits. They need only its standard and its persons."""
    chosen = {name: test[name] for name in ("standard", "persons", "pendulum_mm")}
    return open_craft(rules, **design.but(displacement_kg=None, **chosen).values)


def checks(rules: Rules, design: Facts, test: Facts) -> list[Check]:
    return as_far_as_known(partial(_checks, rules, test), design, _EASIEST, variant(rules, test["standard"])("scope"))


def _checks(rules: Rules, test: Facts, design: Facts) -> list[Check]:
    part, needs = variant(rules, test["standard"]), plan(rules, design, test)
    rated = [test.at_least("persons", Decimal(design["persons"]))] if design["persons"] else []
    found = list((_finnish if test["standard"] == FIN else _irs)(part, test, needs, rated))
    return with_other_answers(found, test, rules("stability.arrangements"), "side_deck")


def _irs(part: Rules, test: Facts, needs: Working, rated: list[Part]) -> Iterator[Check]:
    yield Check(part("conditions"), test.confirmed("calm", "moorings_slack", "depth_ok") + test.recorded("surveyor"))
    fitted = test.confirmed("seating_ok", "buoyancy_ok", "deck_ok", "drainage_ok", "watertight", "ballast_ok")
    yield Check(part("arrangements"), [*rated, test.at_least("seats", Decimal(test["persons"])), *fitted])
    rule = part("weights")
    yield Check(rule, test.recorded("lightweight_kg", "equipment_kg", "fuel_kg") + _loaded(rule, test))
    yield Check(part("freeboard"), _freeboard(test, needs))
    length = test.recorded("pendulum_mm")
    if test["device"] != "u-tube":
        length = [test.at_least("pendulum_mm", needs["pendulum_min_mm"])]
    yield Check(part("pendulum"), test.recorded("device") + length + test.confirmed("device_ok"))
    for state in ("light", "loaded"):
        yield Check(part(state), [*_heeled(state, test, needs), _heel(part(state), state, test)])
    yield Check(part("flooded"), _flooded(test, needs))
    yield Check(part("flooded-heel"), _flooded_heel(test, needs))


def _finnish(part: Rules, test: Facts, needs: Working, rated: list[Part]) -> Iterator[Check]:
    yield Check(part("freeboard"), rated + _loaded(part("freeboard"), test) + _freeboard(test, needs))
    parts = _heeled("light", test, needs)
    if test["side_deck"] is not False:
        heel = _heel(part("light"), "light", test)
        parts += [heel] if test["side_deck"] or heel.verdict is PASS else test.recorded("side_deck")
    yield Check(part("light"), parts)
    yield Check(part("flooded"), _flooded(test, needs))
    rule = part("flooded-heel")
    yield Check(rule, [*_flooded_heel(test, needs), test.at_least("righting_deg", rule["righting_deg"])])


def _loaded(rule: Rule, test: Facts) -> list[Part]:
    return [test.at_least("persons_kg", rule["person_kg"] * test["persons"]), *test.confirmed("loads_placed")]


def _freeboard(test: Facts, needs: Working) -> list[Part]:
    """The lower side counts at each station, so one low reading can fail while the other is still blank."""
    names = [[f"{station}_{side}_mm" for side in _SIDES] for station in _STATIONS]
    lowest = [min((test[name] for name in pair if test[name] is not None), default=None) for pair in names]
    parts = test.recorded(*(name for pair in names for name in pair if test[name] is None))
    if None not in lowest:
        mean, least = sum(filter(None, lowest), Decimal()) / len(lowest), needs["freeboard_mm"]
        places = next((n for n in range(1, 20) if (short(mean, n) >= least) == (mean >= least)), None)
        parts.append(
            at_least(_("Mean freeboard"), mean if places is None else short(mean, places), least, "mm", "mean")
        )
    if lowest[0] is not None:
        parts.append(at_least(_("Freeboard aft"), lowest[0], needs["aft_freeboard_mm"], "mm", "aft"))
    return parts


def _heeled(state: str, test: Facts, needs: Working) -> list[Part]:
    applied = [test.at_least(name, needs[name]) for name in (f"{state}_heel_kg", f"{state}_arm_m")]
    return applied + test.confirmed(f"{state}_dry")


def _heel(rule: Rule, state: str, test: Facts) -> Part:
    name, limits = f"{state}_heel_deg", Limits(high=rule["heel_max_deg"])
    read, deflection = test[name], test[f"{state}_deflection_mm"]
    if deflection is not None and test["pendulum_mm"]:
        swung = heel_deg(deflection, test["pendulum_mm"])
        if read is None or swung > read:
            return test.about(name, computed(test.label(name), swung, limits, "°", 1))
    return test.about(name, measured(test.label(name), read, limits, "°"))


def _flooded(test: Facts, needs: Working) -> list[Part]:
    load = test.at_least("flooded_load_kg", needs["flooded_load_kg"])
    return [load, *test.confirmed("flooded_fully", "floats_level")]


def _flooded_heel(test: Facts, needs: Working) -> list[Part]:
    return [test.at_least("flooded_heel_kg", needs["flooded_heel_kg"]), *test.confirmed("flooded_upright")]


def displacement_kg(test: Facts) -> Decimal | None:
    return None if any(test[name] is None for name in _LOADS) else sum((test[name] for name in _LOADS), Decimal())


def red_mark(rules: Rules, test: Facts) -> Line | None:
    """The deflection at the greatest heel that is allowed."""
    lines = pendulum(rules("stability.pendulum"), test["pendulum_mm"])
    return next((line for line in lines if line.key == "deflection_mm"), None)


def metacentric_height(rules: Rules, test: Facts) -> Line | None:
    """`None` where it was not measured, or was measured outside the formula's range."""
    rule, mass = rules("stability.gm"), displacement_kg(test)
    weight, arm, heel = test["gm_weight_kg"], test["gm_arm_m"], test["gm_heel_deg"]
    return (
        gm(rule, mass, weight, arm, heel) if mass and weight and arm and heel and heel <= rule["heel_max_deg"] else None
    )


def persons_allowed(rules: Rules, design: Facts, test: Facts) -> int:
    """The most persons, up to those applied for, for whom every part of the test passed. 0 if there are none."""

    def unproven(persons: int) -> bool:
        found = checks(rules, design.but(persons=None), test.but(persons=persons))
        return worst(check.verdict for check in found) is not PASS

    return bisect_left(range(1, test["persons"] + 1), True, key=unproven)
