"""Writes that only just need a review, and writes that only just do not."""

import pytest

from qms.core.errors import Refused
from qms.gate import reviews
from tests.support import welding
from tests.support.cast import ADMIN, BUILDER, LOT, QA_TOKEN
from tests.support.deciding import act, correct, spoil_lot
from tests.support.designs import FERRY, STABILITY, build
from tests.support.laminated import LAYUP, SOUND, laminate, specimens

WEAK_WELD = {"test": "T1", "procedure": "E1", "tested_on": "2026-05-01", "strength_mpa": 10, "parent_strength_mpa": 24}


@pytest.fixture
def shop(empty):
    return welding.set_up(empty)


def test_moving_a_hull_off_a_failed_lot_or_voiding_it_needs_no_review(bench):
    bench.enter("lots", LOT | {"lot": "P2"})
    bench.mould("H1")
    bench.mould("H2")
    spoil_lot(bench)
    correct(bench, "H1", by=BUILDER, lot="P2")
    bench.void("mouldings", "H2", by=QA_TOKEN)
    assert (bench.waiting(), bench.status("H1")) == (set(), "held")


def test_moving_a_hull_off_its_overrun_mould_waits(bench):
    bench.enter("moulds", {"mould": "M1", "hulls_since_cutup": 200}, {"mould": "M2", "type": "R360"})
    bench.mould("H1")
    correct(bench, "H1", by=QA_TOKEN, mould="M2")
    assert bench.waiting() == {"H1"}


def test_filling_a_blank_with_a_value_that_fails_needs_no_review(bench):
    bench.enter("lots", LOT | {"lot": "P2", "density_g_cm3": None})
    bench.enter("lots", lot="P2", density_g_cm3="0.949", by=BUILDER)
    assert (bench.findings("P2"), bench.waiting()) == ({"lot.density": "fail"}, set())


def test_of_two_corrections_in_one_write_only_the_one_that_cleared_a_failure_waits(bench):
    bench.enter("lots", LOT | {"lot": "P2"})
    spoil_lot(bench)
    bench.enter(
        "lots", *({"lot": lot, "density_g_cm3": "0.939"} for lot in ("P1", "P2")), reason="Misread", by=QA_TOKEN
    )
    bench.mould("H1")
    bench.mould("H2", lot="P2")
    assert (bench.status("H1"), bench.status("H2")) == ("incomplete", "ready")


def test_an_approval_that_is_filled_in_after_hulls_were_built_to_the_change_waits(bench):
    bench.mould("H1")
    dates = {"raised_on": "2026-02-01", "work_from": "2026-03-01"}
    bench.enter("changes", title="Lower deck", type="R360", alters="structure", **dates)
    bench.enter("changes", change="CH-0001", approved_on="2026-02-15", approval="A-1", by=QA_TOKEN)
    assert bench.waiting() == {"CH-0001"}


def test_a_correction_that_makes_a_failed_stability_test_worse_needs_no_review(bench):
    failed = STABILITY | {"hull": "D-1", "light_heel_deg": 11}
    build(bench, FERRY).enter("stability-tests", failed)
    bench.enter("stability-tests", failed | {"light_heel_deg": 12}, reason="Misread", by=QA_TOKEN)
    assert (bench.waiting(), bench.status("D-1")) == (set(), "held")


def test_a_weld_logged_late_waits_if_it_closes_a_gap_in_practice_for_another_hull(shop):
    welding.weld(shop, "H1-1", welded_at="2026-09-01 09:00")
    assert shop.held() == {"H1"}
    welding.weld(shop, "H2-1", hull="H2")
    welding.sign(shop, "H2")
    assert (shop.waiting(), shop.status("H2")) == ({"H2-1"}, "incomplete")


def test_a_welds_own_thickness_is_corrected_into_its_welders_range_without_review(shop):
    welding.weld(shop, "H1-1", thickness_mm="22")
    shop.enter("welds", weld="H1-1", thickness_mm="15", reason="Mistyped", by=BUILDER)
    assert (shop.findings("H1-1"), shop.waiting(), shop.held()) == ({}, set(), {"H1"})


def test_a_failed_weld_test_takes_a_further_specimen_without_review_but_is_not_narrowed_without_one(shop):
    shop.enter("weld-tests", *(WEAK_WELD | {"specimen": n} for n in (1, 2)))
    shop.enter("weld-tests", WEAK_WELD | {"specimen": 3, "strength_mpa": 23}, by=BUILDER)
    assert shop.waiting() == set()
    shop.enter("weld-tests", *({"test": "T1", "specimen": n, "welder": "W-01"} for n in (1, 2, 3)), by=QA_TOKEN)
    assert shop.waiting()


@pytest.mark.parametrize(("strength", "waits"), [(60, True), (100, False)])
def test_filling_a_blank_in_a_types_test_waits_only_if_that_test_had_failed(empty, strength, waits):
    tested = specimens(values=SOUND | {"tensile_strength_mpa": [strength] * 5 + [None]}, stands_for="type")
    laminate(empty, layups=[LAYUP | {"laminate_sound": "no"}], laminate_tests=tested)
    empty.enter("laminate-tests", tested[5] | {"value": strength}, by=BUILDER)
    assert bool(empty.waiting()) == waits


def test_a_renewal_that_covers_a_failed_delivery_needs_no_review(bench):
    bench.enter("materials", material="PE", approved_until="2025-12-31", reason="Misread")
    assert bench.findings("P1") == {"lot.approval": "fail"}
    bench.enter("material-renewals", material="PE", approved_from="2026-01-01", approved_until="2029-12-31", by=ADMIN)
    bench.mould("H1")
    assert bench.status("H1") == "ready"


def test_a_calibration_entered_late_waits_if_it_takes_a_hull_out_of_doubt(bench):
    good = {"instrument": "SC", "valid_until": "2027-01-01", "found_ok": "yes"}
    bench.enter("instruments", instrument="SC", kind="scale")
    bench.enter("calibrations", good | {"calibrated_on": "2026-01-01"})
    bench.mould("H1", instruments="SC")
    bench.enter("calibrations", good | {"calibrated_on": "2026-06-01", "found_ok": "no"})
    bench.enter("calibrations", good | {"calibrated_on": "2026-04-01"}, by=ADMIN)
    bench.mould("H2", instruments="SC")
    assert (bench.status("H1"), bench.status("H2")) == ("held", "incomplete")


def test_filling_a_blank_on_a_material_needs_no_review_for_a_failure_of_its_lot(bench):
    spoil_lot(bench)
    bench.enter("materials", material="PE", density_min_g_cm3="0.9", by=ADMIN)
    assert bench.waiting() == set()


def test_a_qa_manager_corrects_a_welds_time_and_its_own_failure_without_review(shop):
    welding.weld(shop, "H1-1", gas_c="27.5")
    shop.enter("welds", weld="H1-1", gas_c="275", welded_at="2026-04-13 10:00", reason="Mistyped", by=QA_TOKEN)
    assert (shop.findings("H1-1"), shop.waiting()) == ({}, set())


def test_a_prolongation_that_covers_a_failed_weld_needs_no_review(shop):
    shop.enter("qualifications", certificate="Q1", expires_on="2026-04-12", reason="Misread")
    welding.weld(shop, "H1-1")
    shop.enter("qualifications", certificate="Q1", prolonged_on="2026-04-10", prolonged_until="2027-04-12", by=ADMIN)
    assert (shop.findings("H1-1"), shop.waiting()) == ({}, set())


def test_a_correction_is_reviewed_only_once(bench):
    bench.enter("lots", lot="P1", pigment_pct="3", reason="Mistyped", by=BUILDER)
    bench.accept()
    with pytest.raises(Refused, match="RV-0001 has been reviewed already"):
        act(bench, reviews.put_back, ["RV-0001"], "It was 2")
