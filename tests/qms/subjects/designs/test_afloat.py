from datetime import date
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from qms.register.facts import facts
from qms.storage.kinds import kind_named
from qms.storage.values import Calendar
from qms.subjects.designs.rules import handover, stability, swamping
from seeds.rulebooks import standard_rules
from tests.support.cast import NOW
from tests.support.designs import FERRY, SEA_TRIAL, SKIFF, STABILITY, SWAMP

RULES = standard_rules()
FINNISH = STABILITY | {"standard": "fin", "light_heel_deg": 30, "righting_deg": 60, "loaded_heel_deg": 50}
CALCULATED = {"one_person_kg": None, "can_bail": None, "load_kg": None, "floats_level": None, "gunwale_dry_pct": None}
TANK = {"tank": "bow", "start_kpa": "1.25", "drop_kpa": "0.75", "duration_s": 30}


def read(kind_name, cells):
    kind, calendar = kind_named(kind_name), Calendar(ZoneInfo("UTC"), NOW)
    values = {name: kind.specs[name].value.read(raw, calendar) for name, raw in cells.items() if raw is not None}
    return facts(kind.model, kind.build(values))


def findings(*checks):
    return {check.rule.id.partition(".")[2]: check.verdict for check in checks if check and check.verdict != "pass"}


def inclined(test, design=FERRY):
    return findings(*stability.checks(RULES, read("types", design), read("stability-tests", test)))


def swamped(test, design=SKIFF):
    return findings(*swamping.checks(RULES, read("types", design), read("swamp-tests", test)))


def test_tests_exactly_on_every_limit_pass():
    assert (inclined(STABILITY), inclined(FINNISH), swamped(SWAMP)) == ({}, {}, {})


@pytest.mark.parametrize(
    ("name", "value", "rule"),
    [
        ("calm", "no", "conditions"),
        ("seats", 7, "arrangements"),
        ("persons", 7, "arrangements"),
        ("persons_kg", "599.9", "weights"),
        ("fore_starboard_mm", "527.99", "freeboard"),
        ("pendulum_mm", 567, "pendulum"),
        ("light_heel_kg", "159.9", "light"),
        ("light_arm_m", "1.09", "light"),
        ("light_heel_deg", "10.01", "light"),
        ("light_deflection_mm", "100.2", "light"),
        ("light_dry", "no", "light"),
        ("loaded_heel_kg", "599.9", "loaded"),
        ("loaded_arm_m", "0.549", "loaded"),
        ("loaded_heel_deg", "10.01", "loaded"),
        ("flooded_load_kg", "249.9", "flooded"),
        ("floats_level", "no", "flooded"),
        ("flooded_heel_kg", "49.9", "flooded-heel"),
        ("flooded_upright", "no", "flooded-heel"),
    ],
)
def test_a_stability_test_fails_just_past_a_limit(name, value, rule):
    assert inclined(STABILITY | {name: value}) == {rule: "fail"}


def test_no_blank_passes():
    for name in STABILITY.keys() - {"standard", "persons", "tested_on", "side_deck"}:
        assert set(inclined(STABILITY | {name: None}).values()) == {"missing"}, name
    for name in SWAMP.keys() - {"weights", "tested_on"}:
        assert set(swamped(SWAMP | {name: None}).values()) == {"missing"}, name


def test_a_low_stern_fails_whatever_else_is_blank():
    assert inclined(STABILITY | {"aft_port_mm": "351.9", "mid_port_mm": None}) == {"freeboard": "fail"}


def test_a_deflection_stands_in_for_the_angle():
    assert inclined(STABILITY | {"light_heel_deg": None, "light_deflection_mm": "100.15"}) == {}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"light_heel_deg": "30.1"}, {"light": "fail"}),
        ({"light_heel_deg": "30.1", "side_deck": "no"}, {}),
        ({"light_heel_deg": "30.1", "side_deck": None}, {"light": "missing"}),
        ({"righting_deg": "59.9"}, {"flooded-heel": "fail"}),
    ],
)
def test_the_finnish_variant_has_its_own_limits(changes, expected):
    assert inclined(FINNISH | changes) == expected


@pytest.mark.parametrize(
    ("changes", "persons"),
    [({}, 8), ({"seats": 6}, 6), ({"loaded_heel_kg": 599}, 7), ({"light_dry": "no"}, 0), ({"calm": None}, 0)],
)
def test_persons_allowed_are_those_that_every_part_proves(changes, persons):
    test = read("stability-tests", STABILITY | changes)
    assert stability.persons_allowed(RULES, read("types", FERRY), test) == persons


def test_gm_comes_only_from_a_heel_of_at_most_4_degrees():
    test = read("stability-tests", STABILITY | {"gm_weight_kg": 100, "gm_arm_m": 1, "gm_heel_deg": 4})
    assert stability.metacentric_height(RULES, test).shown == Decimal("0.996")
    assert stability.metacentric_height(RULES, test.but(gm_heel_deg=Decimal("4.01"))) is None


@pytest.mark.parametrize(
    ("changes", "design", "expected"),
    [
        ({"stores_swamp_kg": "9.9"}, {}, {"condition": "fail"}),
        ({"engine_swamp_kg": "106.1"}, {}, {"condition": "fail"}),
        ({"tanks_to_open": 1}, {"air_tanks": 4}, {}),
        ({"tanks_to_open": 1}, {"air_tanks": 5}, {"condition": "fail"}),
        ({}, {"engine_kw": None}, {"condition": "missing"}),
        ({"stability_kg": "27.62"}, {}, {"stability": "fail"}),
        ({"aft_port_deg": "45.1"}, {}, {"stability": "fail"}),
        ({"one_person_kg": "86.32"}, {}, {"one-person": "fail"}),
        ({"can_bail": None}, {"length_m": "4.79"}, {"one-person": "missing"}),
        ({"can_bail": None}, {"length_m": "4.8"}, {}),
        ({"load_kg": "138.11"}, {}, {"load": "fail"}),
        ({"gunwale_dry_pct": "66.66"}, {}, {"load": "fail"}),
        (CALCULATED | {"buoyant_m3": "0.5", "boat_kg": "326.87"}, {}, {}),
        (CALCULATED | {"buoyant_m3": "0.5", "boat_kg": "326.88"}, {}, {"buoyancy": "fail"}),
        ({"buoyant_m3": "0.9", "boat_kg": 300, "floats_level": "no"}, {}, {"load": "fail"}),
    ],
)
def test_a_swamp_test_is_judged_by_annex_a(changes, design, expected):
    assert swamped(SWAMP | changes, SKIFF | design) == expected


@pytest.mark.parametrize(
    ("test", "design", "verdict"),
    [
        (TANK, {}, "pass"),
        (TANK | {"start_kpa": "1.24"}, {}, "fail"),
        (TANK | {"drop_kpa": "0.76"}, {}, "fail"),
        (TANK | {"duration_s": 29}, {}, "fail"),
        (TANK | {"tight": "no"}, {}, "fail"),
        (TANK, {"air_tanks": 2}, "missing"),
        (TANK, {"air_tanks": None}, "missing"),
        (TANK, {"tank_test": "enhanced"}, "fail"),
        (TANK | {"start_kpa": "2.5", "drop_kpa": 1}, {"tank_test": "enhanced"}, "pass"),
        (TANK | {"start_kpa": "2.5", "drop_kpa": "1.01"}, {"tank_test": "enhanced"}, "fail"),
        ({"tank": "bow", "tight": "yes"}, {}, "missing"),
        ({"tank": "bow", "tight": "yes"}, {"standards": "fin"}, "pass"),
    ],
)
def test_every_air_tank_is_tested(test, design, verdict):
    check = handover.tanks(
        RULES, read("types", SKIFF | {"air_tanks": 1} | design), {"bow": [read("tank-tests", test)]}, date.min
    )
    assert check.verdict == verdict


@pytest.mark.parametrize(
    ("changes", "design", "verdict"),
    [
        ({}, SKIFF, "pass"),
        ({"equipment_works": None}, SKIFF, "missing"),
        ({"plan": None}, SKIFF, "missing"),
        ({"stops": "no"}, {"standards": "own"}, "fail"),
        ({"light_and_loaded": "no"}, FERRY | {"engine_kw": 10}, "missing"),
    ],
)
def test_a_sea_trial_answers_what_the_standards_ask(changes, design, verdict):
    assert (
        handover.sea_trial(RULES, read("types", design), [read("sea-trials", SEA_TRIAL | changes)], date.min).verdict
        == verdict
    )


def test_a_plate_that_is_not_fitted_yet_is_missing():
    check = handover.marking(RULES, read("types", FERRY), read("marking-checks", {"signboard": "no"}), date.min)
    assert check.verdict == "missing"


@pytest.mark.parametrize(
    ("lacking", "changes", "failed"),
    [
        ({"beam_m": None}, {}, {}),
        ({"beam_m": None}, {"flooded_upright": "no"}, {"flooded-heel": "fail"}),
        ({"beam_m": None, "length_m": None}, {"loaded_heel_deg": "10.01"}, {"loaded": "fail"}),
        ({"length_m": None}, {"aft_port_mm": "351.9"}, {"freeboard": "fail"}),
        ({"gap_m": 1}, {"aft_port_mm": "351.9", "light_dry": "no"}, {"light": "fail"}),
    ],
)
def test_a_bad_stability_test_fails_whatever_its_type_lacks(lacking, changes, failed):
    assert inclined(STABILITY | changes, FERRY | lacking) == {"scope": "missing"} | failed


@pytest.mark.parametrize(
    ("lacking", "changes", "failed"),
    [
        ({"persons": None, "service": None}, {}, {}),
        ({"persons": None}, {"aft_port_deg": "45.1"}, {"stability": "fail"}),
        ({"persons": None}, {"elements_ok": "no"}, {"condition": "fail"}),
        ({"service": None}, {"load_kg": 110}, {}),
        ({"service": None, "engine": "inboard"}, {"gunwale_dry_pct": 66}, {"load": "fail"}),
    ],
)
def test_a_bad_swamp_test_fails_whatever_its_type_lacks(lacking, changes, failed):
    assert swamped(SWAMP | changes, SKIFF | lacking) == {"condition": "missing"} | failed
