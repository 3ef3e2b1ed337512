"""What the calculators take and refuse, and their figures between the round numbers."""

from decimal import Decimal

import pytest

from qms.core.calculating import calculators
from qms.core.errors import Refused
from seeds.rulebooks import standard_rules

RULES = standard_rules()
GOOD = {
    "pe-thickness": "material=HDPE length_m=6 speed_kn=20 spacing_m=0.4",
    "grp-thickness": "length_m=4 speed_kn=5 spacing_mm=600",
    "open-craft": "length_m=6.5 beam_m=2.2 persons=8",
    "swamp-test": "persons=4 service=III weights=steel",
    "buoyancy": "material=LDPE hull_kg=93 flotation_m3=0.1 load_kg=93",
    "workboat-speed": "displacement_kg=4500 chine_beam_m=2.4 deadrise_deg=22 wave_m=2 load_factor=8",
    "lightship-change": "lightship_kg=5000 added_kg=60 removed_kg=30",
}


def work(name, changes):
    return calculators()[name].from_text(RULES, dict(pair.split("=") for pair in f"{GOOD[name]} {changes}".split()))


@pytest.mark.parametrize(
    ("name", "changes", "key", "expected"),
    [
        ("buoyancy", "flotation_m3=0 tanks_m3=0 other_kg=0 ropes_kg=0", "buoyant_m3", "0.1"),
        ("grp-thickness", "core_mm=0 camber_mm=0 head_mm=0", "side_mm", "4.5"),
        ("lightship-change", "added_kg=0", "change_pct", "0.6"),
        ("swamp-test", "stores_kg=0", "stores_swamp_kg", "0"),
        ("workboat-speed", "deadrise_deg=0", "speed_kn", "20.636"),
    ],
)
def test_a_value_that_can_be_nothing_is_taken_as_0(name, changes, key, expected):
    assert work(name, changes).results[key] == Decimal(expected)


@pytest.mark.parametrize(
    ("name", "changes", "said"),
    [
        ("open-craft", "length_m=15.1", "outside the formula's range"),
        ("open-craft", "beam_m=", "Beam is needed"),
        ("open-craft", "beam_m=0", "must be above 0"),
        ("swamp-test", "air_tanks=1.5", "must be a whole number"),
    ],
)
def test_a_value_that_a_formula_cannot_take_is_refused(name, changes, said):
    with pytest.raises(Refused, match=said):
        work(name, changes)


@pytest.mark.parametrize(
    ("name", "changes", "key", "expected"),
    [
        ("buoyancy", "hull_kg=100", "buoyant_m3", "0.2075"),
        ("buoyancy", "hull_kg=100", "needed_m3", "0.2075"),
        ("grp-thickness", "planing=yes pressure_mpa=0.04567", "design_pressure_mpa", "0.0457"),
        ("grp-thickness", "head_mm=750", "side_mm", "7.2"),
        ("pe-thickness", "length_m=3 speed_kn=10", "bottom_pressure", "18"),
        ("pe-thickness", "length_m=10 speed_kn=10", "bottom_pressure", "44.667"),
        ("pe-thickness", "length_m=4.5 speed_kn=45", "bottom_pressure", "167.5"),
        ("pe-thickness", "length_m=22 speed_kn=42", "side_pressure", "150.8"),
        ("swamp-test", "stores_kg=10", "stores_swamp_kg", "2.5"),
        ("swamp-test", "air_tanks=1", "tank_start_kpa", "1.25"),
        ("swamp-test", "air_tanks=1 tank_test=enhanced", "tank_drop_kpa", "1"),
        ("swamp-test", "engine=other-outboard engine_kg=100", "engine_swamp_kg", "86"),
    ],
)
def test_a_figure_keeps_its_fraction(name, changes, key, expected):
    assert work(name, changes).results[key] == Decimal(expected)


@pytest.mark.parametrize(("flotation", "floats"), [("0.099", False), ("0.1", False), ("0.101", True)])
def test_a_craft_floats_only_with_more_than_the_volume_needed(flotation, floats):
    assert work("buoyancy", f"flotation_m3={flotation}").results["floats"] is floats


@pytest.mark.parametrize(
    ("added", "shown", "needed"),
    [
        ("123.456", "1.235", False),
        ("199.961", "1.9996", False),
        ("200", "2", True),
        ("200.04", "2", True),
        ("234.567", "2.346", True),
    ],
)
def test_a_change_of_mass_is_shown_with_the_digits_that_bear_its_answer_out(added, shown, needed):
    results = work("lightship-change", f"lightship_kg=10000 removed_kg=0 added_kg={added}").results
    assert results == {"change_pct": Decimal(shown), "inclining_test": needed}
