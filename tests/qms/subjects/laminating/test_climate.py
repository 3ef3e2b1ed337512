from qms.subjects.laminating.records import ClimateReading
from tests.support.cast import BUILDER
from tests.support.laminated import LAYUP, hull, laminate, readings, specimens

LAY_UP, CURE, CURED = "2026-03-04 12:00", "2026-03-05 12:00", "2026-03-06 16:00"
LATE = "2026-03-06 20:00"
CASES = [
    ("hand", {LAY_UP: {"temperature_c": "18"}}, {}),
    ("hand", {LAY_UP: {"temperature_c": "17.9"}}, {"temperature": "fail"}),
    ("hand", {CURED: {"temperature_c": "17.9"}}, {"temperature": "fail"}),
    ("hand", {LATE: {"temperature_c": "17"}, "2026-03-04 04:00": {"humidity_pct": "90"}}, {}),
    ("hand", {CURE: {"humidity_pct": "80"}, LAY_UP: {"humidity_pct": "20"}}, {}),
    ("hand", {CURE: {"humidity_pct": "80.1"}}, {"humidity": "fail"}),
    ("spray", {CURE: {"humidity_pct": "40"}}, {}),
    ("spray", {CURE: {"humidity_pct": "39.9"}}, {"humidity": "fail"}),
    # With five readings of 20 °C, one of 23.6 °C is 3 °C above the mean.
    ("hand", {CURE: {"temperature_c": "23.6"}}, {}),
    ("hand", {CURE: {"temperature_c": "23.61"}}, {"temperature-swing": "fail"}),
    ("hand", {"2026-03-04 00:00": {"temperature_c": "1.9"}}, {"temperature-swing": "fail"}),
    ("hand", {CURED: {"temperature_c": "25"}, LATE: None}, {"temperature-swing": "missing"}),
    ("hand", {CURED: {"temperature_c": "26.1"}, LATE: None}, {"temperature-swing": "fail"}),
    ("hand", {CURE: None, "2026-03-05 12:01": {}}, {"climate-log": "missing"}),
    ("hand", {CURE: {"humidity_pct": None}}, {"climate-log": "missing"}),
    ("hand", {CURE: None, LAY_UP: {"humidity_pct": "85"}}, {"climate-log": "missing", "humidity": "fail"}),
    ("hand", {LATE: None}, {}),
    ("hand", {LATE: None, CURED: None, "2026-03-06 15:59": {}}, {"climate-log": "missing"}),
    ("hand", {CURED: None}, {"climate-log": "missing"}),
    ("hand", {"2026-03-04 08:00": None, LAY_UP: None, "2026-03-04 12:01": {}}, {"climate-log": "missing"}),
]


def test_the_climate_is_judged_on_each_limit_and_just_past_it(empty):
    layups = [LAYUP | {"hull": f"L{n}", "workshop": f"S{n}", "method": case[0]} for n, case in enumerate(CASES)]
    log = [row | {"workshop": f"S{n}"} for n, case in enumerate(CASES) for row in readings(case[1])]
    hulls, tests = [hull(row["hull"]) for row in layups], specimens(stands_for="type")
    laminate(empty, hulls=hulls, layups=layups, climate=log, laminate_tests=tests)
    for n, (_method, changes, expected) in enumerate(CASES):
        assert empty.findings(f"L{n}") == {f"layup.{rule}": verdict for rule, verdict in expected.items()}, changes
    assert empty.faults() == []


def test_a_gap_says_when_and_is_filled_by_a_late_reading(empty):
    laminate(empty, climate=readings({CURE: None}))
    assert "not logged from 2026-03-05 08:00 to 2026-03-05 16:00" in empty.message("L1", "layup.climate-log")
    empty.enter("climate", *readings())
    assert empty.status("L1") == "ready"
    empty.void("climate", empty.all(ClimateReading)[-1].key)
    assert (empty.status("L1"), empty.faults()) == ("incomplete", [])


def test_every_gap_is_named(empty):
    laminate(empty, climate=readings({CURE: {"humidity_pct": None}, CURED: None, LATE: None}))
    assert empty.message("L1", "layup.climate-log") == (
        "The humidity of Shop is not logged from 2026-03-05 08:00 to 2026-03-05 16:00; "
        "The climate of Shop is not logged from 2026-03-06 12:00 to 2026-03-06 16:00 (FIN 3.2.34, 3.3.19)"
    )


def test_one_cold_night_is_one_nonconformity_for_all_hulls_in_that_workshop(empty):
    layups = [LAYUP, LAYUP | {"hull": "L2"}, LAYUP | {"hull": "L3", "workshop": "Annex"}]
    laminate(empty, hulls=[hull(row["hull"]) for row in layups], layups=layups)
    empty.enter("climate", workshop="Shop", read_at="2026-03-06 03:00", temperature_c="12")
    assert (empty.held(), len(empty.nonconformities()), empty.faults()) == ({"L1", "L2"}, 1, [])


def test_half_a_days_mean_holds_no_hull(empty):
    warm = {f"2026-03-05 {hour}:00": {"temperature_c": "24.5"} for hour in (12, 16, 20)}
    laminate(empty, climate=[])
    for row in readings(warm):
        empty.enter("climate", row)
    assert (empty.status("L1"), empty.faults()) == ("ready", [])


def test_a_reading_after_the_cure_still_moves_the_mean_of_its_last_day(empty):
    laminate(empty).enter("climate", workshop="Shop", read_at="2026-03-06 23:59", temperature_c="-5")
    assert (empty.findings("L1"), empty.faults()) == ({"layup.temperature-swing": "fail"}, [])


def test_a_builder_cannot_warm_up_a_cold_spell_unseen(empty):
    laminate(empty, climate=readings({CURE: {"temperature_c": "17"}, CURED: {"temperature_c": "17"}}))
    warmer = {"workshop": "Shop", "temperature_c": "20.5", "reason": "Misread", "by": BUILDER}
    for at in (CURE, CURED):
        empty.enter("climate", read_at=at, **warmer)
    assert (len(empty.waiting()), empty.held()) == (2, {"L1"})
