import pytest

from tests.support.cast import LOT, MATERIAL


@pytest.mark.parametrize(
    ("polymer", "stated", "column", "on_the_limit", "past_it", "rule"),
    [
        ("LDPE", "2.2", "density_g_cm3", "0.9299", "0.930", "density"),
        ("MDPE", "2.2", "density_g_cm3", "0.930", "0.9299", "density"),
        ("MDPE", "2.2", "density_g_cm3", "0.945", "0.9451", "density"),
        ("HDPE", "2.2", "density_g_cm3", "0.946", "0.9459", "density"),
        ("HDPE", "2.2", "density_g_cm3", "0.972", "0.9721", "density"),
        ("MDPE", "2.2", "melt_index_g10min", "1.2", "1.19", "melt-index"),
        ("LDPE", "2.2", "melt_index_g10min", "3.2", "3.21", "melt-index"),
        ("MDPE", "3.2", "melt_index_g10min", "3.5", "3.51", "melt-index"),
        ("HDPE", "2.2", "melt_index_g10min", "0.030", "0.029", "melt-index"),
        ("HDPE", "2.2", "melt_index_g10min", "10", "10.01", "melt-index"),
        ("MDPE", "2.2", "pigment_pct", "4", "4.01", "pigment"),
        ("MDPE", "2.2", "sample_kept", "yes", "no", "sample"),
    ],
)
def test_a_lot_passes_on_its_limit_and_fails_past_it(bench, polymer, stated, column, on_the_limit, past_it, rule):
    bench.enter("materials", MATERIAL | {"material": "X", "polymer": polymer, "melt_index_g10min": stated})
    values = {"on": on_the_limit, "past": past_it, "blank": ""}
    bench.enter("lots", *(LOT | {"lot": lot, "material": "X", column: value} for lot, value in values.items()))
    assert [bench.findings(lot).get(f"lot.{rule}") for lot in values] == [None, "fail", "missing"]


@pytest.mark.parametrize(
    ("received", "verdict"),
    [("2025-01-31", "fail"), ("2025-02-01", None), ("2026-02-28", None), ("2026-03-01", "fail")],
)
def test_the_material_must_be_approved_on_the_day_of_receipt(bench, received, verdict):
    bench.enter(
        "materials", MATERIAL | {"material": "X", "approved_from": "2025-02-01", "approved_until": "2026-02-28"}
    )
    bench.enter("lots", LOT | {"lot": "L", "material": "X", "received_on": received})
    assert bench.findings("L").get("lot.approval") == verdict


@pytest.mark.parametrize("certificate", ["", "n/a", "NaN", "-", "none", "no"])
def test_a_word_for_nothing_is_no_certificate(bench, certificate):
    bench.enter("lots", LOT | {"lot": "L", "certificate": certificate})
    assert bench.findings("L") == {"lot.certificate": "missing"}


def test_a_material_that_states_nothing_passes_nothing(bench):
    bench.enter("materials", material="X", kind="pe-powder")
    bench.enter("lots", LOT | {"lot": "L", "material": "X"})
    assert bench.findings("L") == dict.fromkeys(
        ["lot.polymer", "lot.density", "lot.melt-index", "lot.approval"], "missing"
    )


def test_another_polymer_needs_special_consideration(bench):
    bench.enter("materials", MATERIAL | {"material": "X", "polymer": "LLDPE"})
    bench.enter("lots", LOT | {"lot": "L", "material": "X"})
    assert bench.findings("L") == {"lot.polymer": "fail"}


def test_a_late_result_holds_every_hull_of_the_lot_under_one_nonconformity(bench):
    bench.enter("lots", LOT | {"lot": "L", "density_g_cm3": ""})
    bench.mould("first", lot="L")
    bench.mould("second charge", powder_kg="60", lot_2="L", powder_2_kg="40")
    bench.mould("other lot")
    assert (bench.status("first"), bench.held()) == ("incomplete", set())
    bench.enter("lots", lot="L", density_g_cm3="0.95")
    bench.mould("logged later", lot="L")
    assert bench.held() == {"first", "second charge", "logged later"}
    assert [(each.number, each.subject) for each in bench.nonconformities()] == [("NC-0001", "L")]
    assert bench.faults() == []


def test_a_correction_clears_the_finding_but_not_the_hold(bench):
    bench.mould("H1", temp_bow_c="521.1")
    bench.enter("mouldings", hull="H1", temp_bow_c="251.1", reason="Digits swapped")
    assert (bench.findings("H1"), bench.status("H1")) == ({}, "held")


def test_voiding_a_hull_and_entering_it_again_does_not_lift_its_hold(bench):
    bench.mould("H1", temp_bow_c="270")
    bench.void("mouldings", "H1")
    bench.mould("H1")
    assert bench.status("H1") == "held"


def test_the_hulls_that_took_an_expired_lot_share_one_nonconformity(bench):
    bench.enter("lots", lot="P1", use_by="2026-02-01")
    bench.mould("H1")
    bench.mould("H2")
    assert (bench.held(), len(bench.nonconformities())) == ({"H1", "H2"}, 1)
