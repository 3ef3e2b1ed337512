import pytest

from qms.register.facts import design_of, rules_on
from qms.storage.derived import Link
from qms.subjects.designs.rules.designs import speed_table
from tests.support.cast import LOT, MATERIAL
from tests.support.designs import FERRY, SKIFF, build

# The formula gives 10.138 and 6.942 mm.
PE = {"length_m": "4.5", "speed_kn": "22.5", "spacing_m": "0.3", "bottom_mm": "9.84", "side_mm": "6.74"}
GRP = {
    **{"process": "laminated", "material": "GRP", "length_m": "4.8", "speed_kn": 25, "spacing_m": "0.45"},
    **{"pressure_mpa": "0.045", "head_mm": 300, "bottom_mm": "6.5025", "side_mm": "4.38", "keel_mm": "13.005"},
}
HEAVY = {
    **{"duty": "heavy", "safety_factor": 3, "min_thickness_mm": 6, "bottom_mm": "6.9", "side_mm": "6.9", "wave_m": 5},
    **{"displacement_kg": 4500, "chine_beam_m": "2.4", "deadrise_deg": 22, "load_factor": 8},
}
LONG = SKIFF | {"length_m": 24, "speed_kn": 45, "thickness_method": "iso", "method_acceptance": "L-1"}
DIRECT = PE | {"thickness_method": "direct", "method_acceptance": "L-1", "bottom_mm": "8.12"}
FOAM = {"foam_absorption_pct": 8, "foam_days": 8}
THICKNESS, SCOPE, DUTY = "design.pe-thickness", "design.scope", "workboat.heavy-duty"
CASES = [
    (PE, {"bottom_mm": "9.83"}, THICKNESS, "fail"),
    (PE, {"side_mm": "6.73"}, THICKNESS, "fail"),
    (PE | {"inner_mm": "7.87"}, {"inner_mm": "7.86"}, THICKNESS, "fail"),
    (PE, {"side_mm": None}, THICKNESS, "missing"),
    (PE, {"length_m": "2.9"}, THICKNESS, "missing"),
    (PE, {"material": "XLPE"}, THICKNESS, "missing"),
    (DIRECT, {"bottom_mm": "8.11"}, THICKNESS, "fail"),
    (DIRECT, {"method_acceptance": "n/a"}, THICKNESS, "fail"),
    (DIRECT | {"thickness_method": "alternative", "bottom_mm": 5}, {"method_acceptance": None}, THICKNESS, "fail"),
    (GRP, {"bottom_mm": "6.5024"}, "design.grp-thickness", "fail"),
    (GRP | {"deck_mm": "4.43"}, {"deck_mm": "4.42"}, "design.grp-thickness", "fail"),
    (GRP, {"keel_mm": 13}, "design.grp-thickness", "fail"),
    (GRP, {"head_mm": None}, "design.grp-thickness", "missing"),
    (LONG, {"length_m": "24.01"}, SCOPE, "fail"),
    (LONG | {"length_m": 25, "length_acceptance": "L-2"}, {"speed_kn": "45.1"}, SCOPE, "fail"),
    (LONG, {"wave_m": "2.01"}, SCOPE, "fail"),
    (LONG | {"service": "IV", "wave_m": "0.5"}, {"service": "V"}, SCOPE, "fail"),
    (LONG, {"service": "II"}, SCOPE, "fail"),
    (LONG, {"service": None}, SCOPE, "missing"),
    (LONG | {"length_m": 6}, {"length_m": "5.99"}, "design.swamp-test", "missing"),
    (FERRY | {"length_m": "14.99"}, {"length_m": 15}, "stability.scope", "fail"),
    (FERRY, {"foam": None}, "design.foam", "missing"),
    (FOAM, {"foam_absorption_pct": "8.01"}, "design.foam", "fail"),
    (FOAM, {"foam_days": "7.9"}, "design.foam", "fail"),
    ({"foam": "yes", "foam_certificate": "C-1"}, {"foam_certificate": None}, "design.foam", "missing"),
    (HEAVY, {"side_mm": "6.89"}, DUTY, "fail"),
    (HEAVY, {"safety_factor": "2.99"}, DUTY, "fail"),
    (HEAVY, {"wave_m": "5.01"}, DUTY, "fail"),
    (HEAVY, {"load_factor": "8.01"}, DUTY, "fail"),
    (HEAVY, {"min_thickness_mm": 0}, DUTY, "missing"),
    (HEAVY, {"deadrise_deg": None}, DUTY, "missing"),
    ({"duty": "light", "wave_m": 1}, {"wave_m": "1.01"}, "workboat.light-duty", "fail"),
]


def test_a_type_passes_on_each_limit_and_not_past_it(empty):
    base = {"process": "rotomoulded", "material": "MDPE"}
    empty.enter("types", *(base | good | {"type": f"on-{n}"} for n, (good, *_rest) in enumerate(CASES)))
    empty.enter("types", *(base | good | bad | {"type": f"past-{n}"} for n, (good, bad, *_rest) in enumerate(CASES)))
    found = [(empty.findings(f"on-{n}"), empty.findings(f"past-{n}")) for n in range(len(CASES))]
    assert found == [({}, {rule: verdict}) for *_rest, rule, verdict in CASES]
    assert empty.faults() == []


def test_a_type_that_states_nothing_needs_nothing_and_links_no_hull(bench):
    bench.mould("M1-1")
    assert (bench.findings("R360"), bench.status("M1-1")) == ({}, "ready")
    assert not [link for link in bench.all(Link) if link.judge in ("handover", "changed-hull")]


def test_a_thin_type_holds_the_hulls_that_it_has_and_those_to_come(bench):
    bench.mould("M1-1")
    bench.enter("types", type="R360", speed_kn=25, spacing_m="0.5")
    bench.mould("M1-2")
    assert bench.held() == {"M1-1", "M1-2"}
    assert len(bench.nonconformities()) == 1
    assert bench.faults() == []


def test_a_hull_fails_on_a_polymer_that_is_weaker_than_its_types(bench):
    def weak():
        assert bench.faults() == []
        return [hull for hull in ("D-1", "D-2") if bench.findings(hull).get("design.polymer") == "fail"]

    build(bench, PE, 2).enter("materials", MATERIAL | {"material": "X", "polymer": "HDPE"})
    bench.enter("lots", LOT | {"lot": "X1", "material": "X", "density_g_cm3": "0.95"})
    bench.enter("mouldings", hull="D-2", lot="X1", reason="Wrong lot")
    assert (weak(), bench.status("D-2")) == ([], "ready")
    bench.enter("types", type="D", material="HDPE", reason="As designed")
    assert (weak(), bench.held()) == (["D-1"], {"D-1"})
    bench.enter("materials", material="X", polymer="MDPE", reason="Data sheet")
    assert weak() == ["D-1", "D-2"]


def test_stating_a_standard_later_makes_hulls_incomplete(bench):
    build(bench, {"length_m": "6.5", "beam_m": "2.2"})
    assert bench.status("D-1") == "ready"
    bench.enter("types", type="D", standards="irs")
    assert bench.findings("D-1") == {"stability.series": "missing", "delivery.sea-trial": "missing"}
    assert bench.faults() == []


@pytest.mark.parametrize(("top_speed", "first"), [(None, "48.8"), (30, "30.0")])
def test_the_speed_table_rounds_down_and_keeps_to_the_top_speed(empty, top_speed, first):
    empty.enter("types", HEAVY | {"type": "D", "process": "welded", "wave_m": "2.2", "speed_kn": top_speed})
    with empty.yard.read() as tx:
        table = {str(wave): str(speed) for wave, speed in speed_table(rules_on(tx, None), design_of(tx, "D"))}
    assert list(table) == ["0.5", "1.0", "1.5", "2.0", "2.2"]
    assert (table["0.5"], table["2.0"]) == (first, "27.5")
