from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qms.core.calculating import calculators
from qms.core.errors import Refused
from seeds.rulebooks import standard_rules

RULES = standard_rules()
GOOD = {
    "pe-thickness": "material=HDPE length_m=6 speed_kn=20 spacing_m=0.4",
    "grp-thickness": "length_m=4 speed_kn=15 spacing_mm=600 pressure_mpa=0.05",
    "open-craft": "length_m=6.5 beam_m=2.2 persons=8",
    "swamp-test": "persons=4 service=III weights=steel",
    "buoyancy": "material=LDPE hull_kg=93 flotation_m3=0.1 load_kg=93",
    "workboat-speed": "displacement_kg=4500 chine_beam_m=2.4 deadrise_deg=22 wave_m=2 load_factor=8",
    "build-quality": "laying=hand controlled=yes fibre_measured=yes strength_tested=no",
    "lightship-change": "lightship_kg=5000 added_kg=60 removed_kg=30",
}
GM = "displacement_kg=1000 gm_weight_kg=50 gm_arm_m=1 gm_heel_deg="


def work(name, changes=""):
    typed = dict(pair.split("=") for pair in f"{GOOD[name]} {changes}".split())
    return calculators()[name].from_text(RULES, typed).results


@pytest.mark.parametrize(
    ("name", "changes", "key", "expected"),
    [
        ("pe-thickness", "", "bottom_mm", "11.548"),
        ("pe-thickness", "", "inner_mm", "9.239"),
        ("pe-thickness", "", "bottom_least_mm", "11.202"),
        ("pe-thickness", "", "hull_weight_kg", "32.4"),
        ("pe-thickness", "", "material_factor_static", "19.538"),
        ("pe-thickness", "yield_mpa=25 tensile_mpa=38.5", "material_factor_impact", "14.5"),
        ("pe-thickness", "length_m=7.5 speed_kn=12.5", "bottom_pressure", "39"),
        ("pe-thickness", "speed_kn=0", "bottom_pressure", "28"),
        ("grp-thickness", "", "bottom_mm", "4.8"),
        ("grp-thickness", "speed_kn=15.01", "bottom_mm", "8.925"),
        ("grp-thickness", "planing=yes", "bottom_mm", "8.925"),
        ("grp-thickness", "length_m=5", "bottom_mm", "5.4"),
        ("grp-thickness", "length_m=5.01", "bottom_mm", "8.925"),
        ("grp-thickness", "planing=yes pressure_mpa=0.001", "bottom_mm", "7.905"),
        ("grp-thickness", "planing=yes flexural_mpa=150 aspect=1.5", "bottom_mm", "7.229"),
        ("grp-thickness", "", "side_mm", "5.796"),
        ("grp-thickness", "", "keel_mm", "9.6"),
        ("grp-thickness", "", "chine_mm", "7.698"),
        ("grp-thickness", "planing=yes", "chine_mm", "12.495"),
        ("grp-thickness", "aspect=3", "f2", "1"),
        ("grp-thickness", "camber_mm=300", "f3", "0.8"),
        ("grp-thickness", "core_mm=10", "f4", "1"),
        ("grp-thickness", "core_mm=60", "f4", "0.9"),
        ("open-craft", "", "pendulum_min_mm", "567.128"),
        ("open-craft", "pendulum_mm=1000", "deflection_mm", "176.327"),
        ("open-craft", f"{GM}2", "gm_m", "1.433"),
        ("open-craft", "length_m=4.62 persons=2", "flooded_load_kg", "156"),
        ("open-craft", "length_m=4.62 persons=2 standard=fin", "flooded_load_kg", "160"),
        ("open-craft", "length_m=4.6 persons=2 standard=fin", "flooded_load_kg", "155"),
        ("swamp-test", "engine_kw=18.7", "engine_swamp_kg", "88.9"),
        ("swamp-test", "engine_kw=18.75", "engine_swamp_kg", "106.2"),
        ("swamp-test", "engine_kw=400 engine=twin-outboard", "engine_swamp_kg", "532.5"),
        ("swamp-test", "engine=inboard engine_kg=200", "engine_swamp_kg", "150"),
        ("swamp-test", "engine=other-outboard engine_kg=100", "engine_swamp_kg", "86"),
        ("swamp-test", "air_tanks=4", "tanks_to_open", "1"),
        ("swamp-test", "air_tanks=5", "tanks_to_open", "2"),
        ("swamp-test", "air_tanks=8", "tanks_to_open", "2"),
        ("swamp-test", "air_tanks=9 engine_kw=3.1", "tanks_to_open", "3"),
        ("swamp-test", "air_tanks=9 engine_kw=3", "tanks_to_open", "0"),
        ("swamp-test", "air_tanks=9 tank_test=enhanced", "tanks_to_open", "0"),
        ("swamp-test", "air_tanks=9 tank_seams=no", "tanks_to_open", "0"),
        ("swamp-test", "length_m=4.79", "one_person_test", True),
        ("swamp-test", "length_m=4.8", "one_person_test", False),
        ("buoyancy", "", "floats", False),
        ("buoyancy", "load_kg=92.9", "floats", True),
        ("buoyancy", "outboard_kg=60 tanks_m3=0.01", "buoyant_m3", "0.23"),
        ("workboat-speed", "min_thickness_mm=6", "heavy_duty_mm", "6.9"),
        ("build-quality", "", "factor", "0.95"),
        ("build-quality", "strength_tested=yes", "factor", "1"),
        ("build-quality", "controlled=no strength_tested=yes laying=infused", "factor", "0.8"),
        ("lightship-change", "added_kg=70", "inclining_test", True),
        ("lightship-change", "earlier_kg=10", "inclining_test", True),
        ("lightship-change", "added_kg=69.99", "inclining_test", False),
        ("lightship-change", "added_kg=69.99", "change_pct", "1.9998"),
    ],
)
def test_a_figure_follows_its_clause(name, changes, key, expected):
    assert work(name, changes)[key] == (expected if isinstance(expected, bool) else Decimal(expected))


@pytest.mark.parametrize(
    ("name", "start", "inside", "outside"),
    [
        ("pe-thickness", "length_m=", "3", "2.99"),
        ("pe-thickness", "length_m=", "24", "24.01"),
        ("pe-thickness", "speed_kn=", "45", "45.01"),
        ("pe-thickness", "spacing_m=", "3", "3.01"),
        ("pe-thickness", "material=", "ldpe", "XLPE"),
        ("grp-thickness", "length_m=", "8", "8.01"),
        ("grp-thickness", "flexural_mpa=", "120", "119"),
        ("grp-thickness", "aspect=", "1", "0.99"),
        ("grp-thickness", "core_mm=", "120", "121"),
        ("grp-thickness", "planing=yes pressure_mpa=", "0", ""),
        ("open-craft", "length_m=", "14.99", "15"),
        ("open-craft", "persons=", "1", "1.5"),
        ("open-craft", "gap_m=1 demihull_m=", "0.5", ""),
        ("open-craft", GM, "4", "4.01"),
        ("swamp-test", "length_m=", "5.99", "6"),
        ("swamp-test", "service=", "v", "II"),
        ("swamp-test", "engine=twin-outboard engine_kw=", "37.6", "37.5"),
        ("workboat-speed", "wave_m=", "5", "5.01"),
        ("workboat-speed", "load_factor=", "8", "8.01"),
        ("workboat-speed", "deadrise_deg=", "49.9", "50"),
        ("lightship-change", "removed_kg=", "5000", "5001"),
    ],
)
def test_nothing_is_extrapolated(name, start, inside, outside):
    assert work(name, start + inside)
    with pytest.raises(Refused) as refusal:
        work(name, start + outside)
    assert refusal.value.problems[0].column == start.split()[-1].rstrip("=")


@given(st.data())
def test_any_number_gives_results_or_a_refusal(data):
    name = data.draw(st.sampled_from(sorted(GOOD)))
    numbers = st.sampled_from(["0", "0.000000001", "1", "4", "999999999.999999999"])
    names = st.sampled_from([each.name for each in calculators()[name].inputs])
    changes = " ".join(
        f"{key}={value}" for key, value in data.draw(st.dictionaries(names, numbers, max_size=3)).items()
    )
    try:
        results = work(name, changes)
    except Refused:
        return
    assert all(value >= 0 for value in results.values())
