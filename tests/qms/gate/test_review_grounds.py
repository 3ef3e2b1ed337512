"""Which record of a write is put up for review, and which hulls wait for it."""

from qms.gate.review_reach import reach_of
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from seeds.rulebooks import standard_rulebooks
from tests.support import welding
from tests.support.cast import ADMIN, BUILDER, LOT, QA_TOKEN
from tests.support.deciding import spoil_lot
from tests.support.laminated import SOUND, laminate, specimens

TENSILE = "tensile_strength_mpa"


def write(bench, *drafts, by=QA_TOKEN):
    with bench.yard.write(by) as book:
        book.enter(Draft(kind_named(name), cells, reason="Misread") for name, cells in drafts)


def test_a_hull_or_a_mould_stands_for_its_type_and_a_record_that_shares_its_code_does_not(bench):
    bench.mould("H1")
    expected = [
        ("lots", {"lot": "M1"}, ("lots", "M1")),
        ("procedures", {"procedure": "M1"}, ("procedures", "M1")),
        ("change-items", {"change": "H1"}, ("changes", "H1")),
        ("mouldings", {"hull": "H1", "mould": "M1"}, ("types", "R360")),
        ("swamp-tests", {"hull": "H1"}, ("types", "R360")),
    ]
    with bench.yard.read() as book:
        for name, cells, scope in expected:
            assert reach_of(book, kind_named(name), [kind_named(name).build(cells)]) == {scope}


def test_the_correction_that_cleared_a_failure_waits_wherever_it_stands_in_the_write(bench):
    bench.enter("lots", LOT | {"lot": "P0"})
    spoil_lot(bench)
    write(bench, *(("lots", {"lot": lot, "density_g_cm3": "0.939"}) for lot in ("P0", "P1")))
    assert bench.waiting() == {"P1"}


def test_a_note_that_is_saved_beside_a_correction_needs_no_review(bench):
    bench.mould("H1")
    spoil_lot(bench)
    write(bench, ("lots", {"lot": "P1", "density_g_cm3": "0.939"}), ("materials", {"material": "PE", "notes": "Dry"}))
    assert bench.waiting() == {"P1"}


def test_a_builder_corrects_a_field_that_no_rule_reads_on_a_failed_lot_without_review(bench):
    spoil_lot(bench)
    write(bench, ("lots", LOT | {"density_g_cm3": "0.949", "quantity_kg": "4000"}), by=BUILDER)
    assert bench.waiting() == set()


def test_a_value_that_is_corrected_upwards_but_is_still_too_low_waits(bench):
    spoil_lot(bench, density="0.921")
    write(bench, ("lots", {"lot": "P1", "density_g_cm3": "0.922"}))
    assert (bench.findings("P1"), bench.waiting()) == ({"lot.density": "fail"}, {"P1"})


def test_erasing_a_good_value_beside_a_failure_clears_nothing(bench):
    bench.enter("materials", material="PE", yield_20c_mpa="1", reason="Laboratory result")
    with bench.yard.write(QA_TOKEN) as book:
        book.enter([Draft(kind_named("materials"), {"material": "PE"}, reason="Not so", erase=["yield_65c_mpa"])])
    assert (bench.findings("PE"), bench.waiting()) == ({"grade.tensile": "fail"}, set())


def test_a_qa_managers_correction_of_a_recipe_that_clears_only_a_hulls_own_failure_needs_no_review(bench):
    bench.mould("H1", temp_bow_c="257")
    write(bench, ("recipes", {"recipe": "R360-A", "temp_bow_c": "257"}))
    assert (bench.findings("H1"), bench.waiting()) == ({}, set())


def test_a_calibration_that_is_stretched_over_a_failure_waits(bench):
    calibration = {"instrument": "SC", "calibrated_on": "2025-01-01", "found_ok": "yes"}
    bench.enter("instruments", instrument="SC", kind="scale")
    bench.enter("calibrations", calibration | {"valid_until": "2026-01-01"})
    bench.mould("H1", instruments="SC")
    write(bench, ("calibrations", calibration | {"valid_until": "2027-01-01"}))
    assert bench.waiting() == {"SC|2025-01-01"}


def test_a_limit_that_is_filled_in_waits_even_if_it_only_eases_a_failure(bench):
    bench.enter("types", type="R360", standards="own")
    bench.enter("moulds", mould="M1", hulls_since_cutup=300)
    bench.mould("H1")
    write(bench, ("types", {"type": "R360", "cutup_every": 250}))
    assert (bench.findings("H1"), bench.waiting()) == ({"cutup.frequency": "fail"}, {"R360"})


def test_a_backdated_rulebook_that_clears_a_lots_failure_waits(bench):
    bench.enter("lots", lot="P1", pigment_pct="5", reason="Laboratory result")
    (source,) = (each for each in standard_rulebooks() if '"lot.pigment"' in each)
    eased = source.replace("max_pct = 4\n", "max_pct = 6\n")
    write(bench, ("rulebooks", {"rulebook": "eased", "adopted_on": "2026-01-01", "source": eased}))
    assert (bench.findings("P1"), bench.waiting()) == ({}, {"eased"})


def test_the_day_on_which_a_change_was_reported_is_filled_in_without_review(bench):
    bench.mould("H1")
    dates = {"raised_on": "2026-02-01", "work_from": "2026-03-01"}
    bench.enter("changes", title="Slower cooling", type="R360", alters="method", **dates)
    write(bench, ("changes", {"change": "CH-0001", "reported_on": "2026-02-15"}), by=ADMIN)
    assert bench.waiting() == set()


def test_a_late_weld_that_closes_a_gap_in_practice_waits_whatever_its_number(empty):
    shop = welding.set_up(empty)
    welding.weld(shop, "H2-1", hull="H2", welded_at="2026-09-01 09:00")
    welding.weld(shop, "H1-1")
    assert shop.waiting() == {"H1-1"}


def test_a_hulls_own_laminate_test_needs_no_review_beside_its_test_for_the_type(empty):
    before, own, after = (
        specimens(values={TENSILE: [100]}, tested_on=f"2026-04-0{day}", stands_for=scope)[0]
        for day, scope in ((1, "type"), (2, None), (3, "type"))
    )
    laminate(empty, laminate_tests=[before, own, after])
    write(empty, *(("laminate-tests", row | {"value": 101}) for row in (before, own, after)), by=BUILDER)
    assert {key.split("|")[1] for key in empty.waiting()} == {"2026-04-01", "2026-04-03"}


def test_a_blank_in_a_failed_test_waits_even_if_its_weak_specimen_was_the_last_entry(empty):
    laminate(empty, laminate_tests=specimens(values=SOUND | {TENSILE: [60] * 5}, stands_for="type"))
    retest = specimens(values={TENSILE: [None, 90, 90, 90, 90, 1]}, tested_on="2026-04-02", stands_for="type")
    empty.enter("laminate-tests", *retest)
    write(empty, ("laminate-tests", retest[0] | {"value": 90}), by=BUILDER)
    assert len(empty.waiting()) == 1
