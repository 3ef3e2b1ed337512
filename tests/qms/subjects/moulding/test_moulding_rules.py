import pytest

from tests.support.cast import LOT, MATERIAL, RECIPE


def test_a_good_hull_is_ready(bench):
    bench.mould("H1")
    assert (bench.findings("H1"), bench.status("H1"), bench.nonconformities()) == ({}, "ready", [])


@pytest.mark.parametrize(
    ("column", "on_the_limit", "past_it", "rule"),
    [
        ("powder_kg", "99", "98.999", "powder"),
        ("temp_bow_c", "256.1", "256.101", "temperature"),
        ("temp_bow_c", "246.1", "246.099", "temperature"),
        ("temp_oven_c", "285", "285.01", "temperature"),
        ("sintering_min", "32.2", "32.21", "time"),
        ("sintering_min", "30.2", "30.19", "time"),
        ("after_sintering_min", "8.3", "8.31", "time"),
        ("after_sintering_min", "6.3", "6.29", "time"),
        ("moulding_min", "39.5", "39.51", "time"),
        ("moulding_min", "37.5", "37.49", "time"),
        ("cooling_min", "46", "46.01", "cooling"),
        ("cooling_min", "44", "43.99", "cooling"),
        ("surface_ok", "yes", "no", "visual"),
        ("joints_tight", "yes", "no", "visual"),
    ],
)
def test_a_value_passes_on_its_limit_fails_past_it_and_is_missing_when_blank(
    bench, column, on_the_limit, past_it, rule
):
    for hull, value in (("on", on_the_limit), ("past", past_it), ("blank", ""), ("nan", "NaN"), ("na", "n/a")):
        bench.mould(hull, **{column: value})
    assert (bench.findings("on"), bench.status("on")) == ({}, "ready")
    assert (bench.findings("past"), bench.status("past")) == ({f"moulding.{rule}": "fail"}, "held")
    for hull in ("blank", "nan", "na"):
        assert (bench.findings(hull), bench.status(hull)) == ({f"moulding.{rule}": "missing"}, "incomplete")


def test_the_verdict_is_said_in_plain_words(bench):
    bench.mould("H1", temp_bow_c="257,4")
    assert (
        bench.message("H1", "moulding.temperature")
        == "Bow 257.4 °C is 1.3 °C above the limit of 256.1 °C (BKI 4.B.2.5)"
    )


def test_one_value_out_of_limits_fails_however_many_are_absent(bench):
    bench.mould("H1", temp_bow_c="270", temp_oven_c="")
    assert bench.findings("H1") == {"moulding.temperature": "fail"}


def test_charges_count_together_and_exactly(bench):
    bench.enter("lots", LOT | {"lot": "P2"})
    bench.mould("enough", powder_kg="68.9", lot_2="P2", powder_2_kg="30.1")
    bench.mould("short", powder_kg="68.9", lot_2="P2", powder_2_kg="30.09")
    bench.mould("unweighed", powder_kg="100", lot_2="P2")
    bench.mould("no lot", powder_kg="60", powder_2_kg="40")
    assert bench.findings("enough") == {}
    assert bench.findings("short") == {"moulding.powder": "fail"}
    assert bench.findings("unweighed") == {"moulding.powder": "missing"}
    assert bench.findings("no lot") == {"moulding.regenerated": "missing", "lot.use": "missing"}


def test_a_recipe_may_set_an_upper_weight_a_cooling_tolerance_and_speeds(bench):
    bench.enter("recipes", recipe="R360-A", powder_max_kg="103", cooling_tolerance_min="3", major_rpm="4")
    bench.mould("on", powder_kg="103", cooling_min="48", major_rpm="4.0")
    bench.mould("past", powder_kg="103.01", cooling_min="48.01", major_rpm="4.1", lot_2="P1")
    bench.mould("no speed")
    assert bench.findings("on") == {}
    assert bench.findings("past") == dict.fromkeys(["moulding.powder", "moulding.cooling", "moulding.rotation"], "fail")
    assert bench.findings("no speed") == {"moulding.rotation": "missing"}


def test_a_regenerated_lot_fails_the_hull_in_any_charge(bench):
    bench.enter("lots", LOT | {"lot": "R", "regenerated": "yes"}, LOT | {"lot": "U", "regenerated": ""})
    bench.mould("H1", powder_kg="90", lot_2="R", powder_2_kg="10")
    bench.mould("H2", lot="U")
    assert bench.findings("H1") == {"moulding.regenerated": "fail"}
    assert bench.findings("H2") == {"moulding.regenerated": "missing"}


@pytest.mark.parametrize(
    ("moulded_at", "verdict"),
    [
        ("2026-01-01 23:59", "fail"),
        ("2026-01-02 00:00", None),
        ("2026-06-30 23:59", None),
        ("2026-07-01 00:00", "fail"),
    ],
)
def test_a_lot_may_be_used_from_its_receipt_to_its_last_day_in_the_yards_time(bench, moulded_at, verdict):
    bench.mould("H1", moulded_at=moulded_at)
    bench.enter("lots", lot="P1", use_by="2026-06-30")
    assert bench.findings("H1").get("lot.use") == verdict


def test_sheet_is_no_moulding_powder(bench):
    bench.enter("materials", MATERIAL | {"material": "S", "kind": "pe-sheet"})
    bench.enter("lots", LOT | {"lot": "S1", "material": "S"})
    bench.mould("H1", lot="S1")
    assert bench.findings("H1") == {"lot.use": "fail"}


def test_a_later_recipe_leaves_earlier_hulls_alone(bench):
    bench.mould("before", moulded_at="2026-05-31 23:59")
    bench.mould("after", moulded_at="2026-06-01 00:00")
    bench.enter("recipes", RECIPE | {"recipe": "R360-B", "valid_from": "2026-06-01", "temp_oven_c": "300"})
    assert bench.findings("before") == {}
    assert bench.findings("after") == {"moulding.temperature": "fail"}
    assert bench.faults() == []


def test_without_a_recipe_or_a_record_nothing_passes(bench):
    bench.enter("recipes", recipe="R360-A", valid_from="2026-04-01", reason="Approved later")
    bench.mould("early")
    bench.enter("hulls", hull="bare", type="R360", mould="M1", built_on="2026-05-01")
    by_recipe = dict.fromkeys(
        ["moulding.powder", "moulding.temperature", "moulding.time", "moulding.cooling"], "missing"
    )
    assert bench.findings("early") == by_recipe
    assert bench.findings("bare") == by_recipe | dict.fromkeys(
        ["moulding.regenerated", "moulding.visual", "lot.use"], "missing"
    )


def test_a_recipe_without_limits_passes_nothing(bench):
    bench.enter("recipes", recipe="bare", type="R360", valid_from="2026-02-01")
    bench.mould("H1")
    assert list(bench.findings("H1").values()) == ["missing"] * 4
