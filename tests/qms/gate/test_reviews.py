"""A correction of a shared value is stored at once, and frees no other hull until a QA manager has looked at it."""

from datetime import date

import pytest

from qms.core.errors import Forbidden, Refused
from qms.gate import reviews
from qms.gate.records.reviews import Review
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from tests.support import welding
from tests.support.cast import ADMIN, BUILDER, LOT, MATERIAL, MOULDING, QA, QA_TOKEN, RECIPE, cutup
from tests.support.commands import run
from tests.support.deciding import act, concede, decide, recalled, release, spoil_lot
from tests.support.laminated import LAYUP, SOUND, hull, laminate, readings, specimens
from tests.support.packs import Pack
from tests.support.visitors import hidden


@pytest.fixture
def shop(empty):
    return welding.set_up(empty)


def welded(shop, number, day="2026-04-13", **changes):
    welding.weld(shop, f"{number}-1", hull=number, welded_at=f"{day} 09:00", **changes)
    welding.sign(shop, number)


def pull(shop, strength, by=BUILDER, day="2026-05-01", test="T1", reason="", **cells):
    row = {"test": test, "procedure": "E1", "tested_on": day, "strength_mpa": strength, "parent_strength_mpa": 24}
    shop.enter("weld-tests", *(row | {"specimen": n} | cells for n in (1, 2)), by=by, reason=reason)


def fix_lot(bench, by=BUILDER, **cells):
    bench.enter("lots", lot="P1", reason="Mistyped", by=by, **cells or {"density_g_cm3": "0.938"})


def test_hulls_of_a_corrected_lot_wait_later_ones_too_and_others_do_not(bench):
    bench.enter("lots", LOT | {"lot": "P2"})
    for number in ("OUT", "H1"):
        bench.mould(number)
    release(bench, "OUT")
    fix_lot(bench, pigment_pct="2.5")
    bench.mould("H2")
    bench.mould("OTHER", lot="P2")
    statuses = [bench.status(number) for number in ("OUT", "H1", "H2", "OTHER")]
    assert (statuses, recalled(bench), bench.faults()) == (["released", "incomplete", "incomplete", "ready"], set(), [])
    with pytest.raises(Refused, match="cannot be released"):
        release(bench, "H1")
    with pytest.raises(Forbidden):
        act(bench, reviews.accept, ["RV-0001"], by=ADMIN)
    bench.accept()
    assert (bench.status("H1"), bench.status("H2"), bench.faults()) == ("ready", "ready", [])


def test_bad_news_is_not_delayed(bench):
    bench.mould("H1")
    release(bench, "H1")
    fix_lot(bench, density_g_cm3="0.949")
    assert recalled(bench) == {"H1"}


def test_no_correction_takes_a_hull_off_the_recall_list_before_its_review(bench):
    bench.mould("H1")
    release(bench, "H1")
    spoil_lot(bench)
    fix_lot(bench)
    decide(bench, "entry-error", "H1")
    assert (bench.status("H1"), recalled(bench), bench.faults()) == ("released", {"H1"}, [])
    bench.accept()
    assert recalled(bench) == set()


def test_a_record_has_one_review_which_runs_from_its_last_accepted_values(bench):
    fix_lot(bench, pigment_pct="3")
    fix_lot(bench, pigment_pct="3.5", by=ADMIN)
    bench.enter("lots", lot="P1", use_by="2027-01-01", by=BUILDER)
    (review,) = bench.all(Review)
    shown = act(bench, reviews.correction_of, review)
    assert (str(shown.accepted.pigment_pct), str(shown.present.pigment_pct), len(shown.events)) == ("2", "3.5", 3)
    act(bench, reviews.put_back, [review.key], "The certificate says 2")
    lot = bench.get("lots", "P1")
    assert (str(lot.pigment_pct), lot.use_by, bench.waiting(), bench.faults()) == ("2", None, set(), [])


def test_putting_back_brings_the_failure_back_for_hulls_logged_meanwhile(bench):
    spoil_lot(bench)
    fix_lot(bench)
    bench.mould("H1")
    act(bench, reviews.put_back, ["RV-0001"], "The laboratory is right")
    assert bench.status("H1") == "held"


def test_putting_back_a_new_record_voids_it_and_putting_back_a_void_enters_it_again(bench):
    bench.mould("H1")
    bench.enter("recipes", RECIPE | {"recipe": "B", "valid_from": "2026-03-01"}, by=ADMIN)
    bench.enter("lots", LOT | {"lot": "P2", "pigment_pct": "9"})
    bench.void("lots", "P2", by=QA_TOKEN)
    assert bench.waiting() == {"B", "P2"}
    act(bench, reviews.put_back, ["RV-0001", "RV-0002"], "Neither was right")
    assert (bench.get("recipes", "B"), bench.findings("P2"), bench.status("H1")) == (
        None,
        {"lot.pigment": "fail"},
        "ready",
    )


@pytest.mark.parametrize(
    ("by", "kind", "cells", "waits"),
    [
        (BUILDER, "lots", {"lot": "P1", "supplier": "Other", "notes": "Wet"}, False),
        (BUILDER, "lots", {"lot": "P1", "use_by": "2027-01-01"}, False),
        (BUILDER, "lots", {"lot": "BAD", "use_by": "2027-01-01"}, True),
        (BUILDER, "lots", {"lot": "BAD", "supplier": "Other"}, False),
        (BUILDER, "mouldings", {"hull": "H1", "temp_bow_c": "252", "lot": "BAD"}, False),
        (BUILDER, "mouldings", {"hull": "H1", "moulded_at": "2026-03-04 09:00"}, True),
        (ADMIN, "recipes", {"recipe": "R360-A", "powder_max_kg": "130"}, True),
        (ADMIN, "recipes", RECIPE | {"recipe": "B", "valid_from": "2026-03-05"}, False),
        (ADMIN, "recipes", RECIPE | {"recipe": "B", "valid_from": "2026-03-04"}, True),
        (
            ADMIN,
            "material-renewals",
            {"material": "PE", "approved_from": "2026-01-01", "approved_until": "2030-01-01"},
            False,
        ),
        (ADMIN, "materials", MATERIAL | {"material": "NEW"}, False),
        (QA_TOKEN, "lots", {"lot": "P1", "pigment_pct": "3"}, False),
        (QA_TOKEN, "lots", {"lot": "BAD", "use_by": "2027-01-01"}, False),
        (QA_TOKEN, "lots", {"lot": "BAD", "pigment_pct": "10"}, False),
        (QA_TOKEN, "lots", {"lot": "BAD", "pigment_pct": "8"}, True),
        (QA_TOKEN, "lots", {"lot": "BAD", "pigment_pct": "2"}, True),
    ],
)
def test_which_writes_wait(bench, by, kind, cells, waits):
    bench.enter("lots", LOT | {"lot": "BAD", "pigment_pct": "9"})
    bench.mould("H1")
    bench.enter(kind, cells, reason="Checked", by=by)
    assert bool(bench.waiting()) == waits


def test_a_lot_moved_off_a_failed_material_frees_no_later_hull(bench):
    bench.enter("materials", MATERIAL | {"material": "BAD", "impact_j_mm": "5"})
    bench.enter("lots", LOT | {"lot": "P2", "material": "BAD"})
    bench.mould("H1", lot="P2")
    bench.enter("lots", lot="P2", material="PE", reason="Wrong grade", by=QA_TOKEN)
    bench.mould("H2", lot="P2")
    assert (bench.status("H1"), bench.status("H2")) == ("held", "incomplete")


def test_a_bad_lot_that_is_corrected_before_its_first_use_waits(bench):
    bench.enter("lots", LOT | {"lot": "P2", "use_by": "2026-02-01", "regenerated": "yes"}, by=BUILDER)
    bench.enter("lots", lot="P2", use_by="2027-02-01", regenerated="no", reason="Misread", by=BUILDER)
    bench.mould("H1", lot="P2")
    assert bench.status("H1") == "incomplete"


def test_a_correction_into_the_terms_of_a_concession_waits(bench):
    spoil_lot(bench)
    concede(bench, scope="material", lowest="0.945", highest="0.950")
    bench.enter("lots", LOT | {"lot": "P2", "density_g_cm3": "0.960"})
    bench.enter("lots", lot="P2", density_g_cm3="0.949", reason="Misread", by=QA_TOKEN)
    bench.mould("H1", lot="P2")
    assert bench.status("H1") == "incomplete"


def test_a_weld_test_corrected_to_a_pass_frees_no_earlier_hull_that_is_logged_late(shop):
    pull(shop, "10")
    pull(shop, "23", reason="Misread")
    welded(shop, "H2")
    assert shop.status("H2") == "incomplete"


def test_taking_a_bad_machine_off_a_weld_test_frees_no_later_hull(shop):
    shop.enter("instruments", instrument="TM", kind="testing-machine", in_service_from="2026-06-01")
    shop.enter("calibrations", instrument="TM", calibrated_on="2026-06-01", found_ok="no")
    pull(shop, "23", instruments="TM", day="2026-04-01")
    with shop.yard.write(BUILDER) as tx:
        tx.enter(
            Draft(kind_named("weld-tests"), {"test": "T1", "specimen": n}, reason="Not so", erase=["instruments"])
            for n in (1, 2)
        )
    welded(shop, "H1")
    assert (shop.findings("T1"), shop.status("H1")) == ({}, "incomplete")


def test_filling_the_mould_of_a_hull_whose_cutup_failed_frees_no_later_hull(shop):
    shop.enter("moulds", mould="JIG", type="W700")
    shop.enter("cutups", *cutup("H1", bottom="5"))
    shop.enter("hulls", hull="H1", mould="JIG", by=BUILDER)
    shop.enter("hulls", hull="H4", type="W700", built_on="2026-04-01")
    welded(shop, "H4")
    assert shop.status("H4") == "incomplete"


@pytest.mark.parametrize("by", [BUILDER, QA_TOKEN])
def test_a_types_failed_test_is_reviewed_even_where_the_hull_has_a_failure_of_its_own(empty, by):
    weak = {"tensile_strength_mpa": [60] * 5}
    wide = specimens(values=SOUND | weak, tested_on="2026-04-10", stands_for="type")
    laminate(empty, laminate_tests=specimens(values=weak) + wide)
    empty.enter("laminate-tests", *specimens(tested_on="2026-04-10"), reason="Misread", by=by)
    laminate(empty, hulls=[hull("L2")], layups=[LAYUP | {"hull": "L2"}], laminate_tests=[])
    assert (len(empty.waiting()), empty.status("L2")) == (5, "held")


def test_narrowing_a_failed_test_that_came_in_with_history_waits(shop):
    shop.enter("settings", yard="yard", start_date="2026-06-01")
    shop.enter("departures", hull="H1", left_on="2026-05-20")
    shop.enter("qualifications", welding.CERTIFICATE | {"welder": "W-02", "certificate": "Q2"})
    pull(shop, "10", by=QA)
    pull(shop, "10", welder="W-02")
    welded(shop, "H2", "2026-06-05")
    assert shop.status("H2") == "incomplete"


@pytest.mark.parametrize("parent", [None, 24])
@pytest.mark.parametrize("specimen", [1, 3])
@pytest.mark.parametrize("place", [{"hull": "H3"}, {"welder": "W-02"}])
def test_narrowing_a_test_that_has_no_verdict_yet_waits(shop, place, specimen, parent):
    shop.enter("qualifications", welding.CERTIFICATE | {"welder": "W-02", "certificate": "Q2"})
    pull(shop, "5", parent_strength_mpa=None)
    row = {"test": "T1", "specimen": specimen, "procedure": "E1", "tested_on": "2026-05-01", "strength_mpa": "5"}
    shop.enter("weld-tests", row | place | {"parent_strength_mpa": parent}, by=BUILDER)
    welded(shop, "H2", "2026-06-05")
    assert (len(shop.waiting()), shop.status("H2")) == (1, "incomplete")


def test_moving_hulls_off_an_overrun_mould_frees_no_later_hull(bench):
    bench.enter("moulds", {"mould": "M1", "hulls_since_cutup": 198}, {"mould": "M2", "type": "R360"})
    for day in (1, 2, 3):
        bench.mould(f"H{day}", moulded_at=f"2026-03-0{day} 08:00")
    bench.enter("mouldings", {"hull": "H1", "mould": "M2"}, {"hull": "H2", "mould": "M2"}, reason="Wrong", by=BUILDER)
    bench.mould("H4")
    assert bench.status("H4") == "incomplete"


def test_filling_put_right_on_a_failed_calibration_frees_no_later_hull(bench):
    bench.enter("instruments", instrument="SC", kind="scale")
    bad = {"instrument": "SC", "calibrated_on": "2026-03-01"}
    bench.enter("calibrations", bad | {"valid_until": "2027-01-01", "found_ok": "no"})
    bench.enter("calibrations", bad | {"adjusted": "yes"}, by=ADMIN)
    bench.mould("H1", instruments="SC")
    assert bench.status("H1") == "incomplete"


def test_an_import_at_the_command_line_cannot_accept_its_own_clearing_of_a_failure(bench, tmp_path):
    bench.mould("H1")
    bench.enter("cutups", *cutup("H1", bottom="6.5"))
    (tmp_path / "types.csv").write_text("type,bottom_mm\nR360,6.0\n", encoding="utf-8")
    result = run(bench.folder, "import", tmp_path / "types.csv", "--reason", "An old sheet")
    bench.mould("H2", moulded_at="2026-03-05 08:00")
    assert ("until a QA manager has reviewed" in result.stderr, bench.status("H2")) == (True, "incomplete")


def test_a_qa_manager_accepts_their_own_correction_on_the_same_page(bench, visit):
    spoil_lot(bench)
    qa, edit, typed = visit(bench, "qa"), "/records/lots/P1/edit", {"density_g_cm3": "0.938", "reason": "Mistyped"}
    asked = qa.post(edit, typed).text
    assert ("I accept this correction now" in asked, str(bench.get("lots", "P1").density_g_cm3)) == (True, "0.949")
    qa.post(edit, typed, confirmed=hidden(asked, "confirmed"), accept="yes")
    assert [review.outcome for review in bench.all(Review)] == ["accepted"]


def test_the_review_shows_who_why_and_what_and_closes_the_entry_error_in_one_step(bench, visit):
    bench.mould("H1")
    spoil_lot(bench)
    fix_lot(bench)
    qa = visit(bench, "qa")
    page = qa.text("/reviews/RV-0001")
    assert [
        word for word in ("Test builder", "Mistyped", "0.949", "0.938", "Density", "NC-0001") if word not in page
    ] == []
    assert all("Corrections that wait for review: 1" in qa.text(path) for path in ("/", "/release"))
    qa.post(
        "/reviews/RV-0001", reviews="RV-0001", outcome="accepted", entry_errors="NC-0001", as_of=hidden(page, "as_of")
    )
    assert (bench.status("H1"), bench.get("nonconformities", "NC-0001").closed_by) == ("ready", "QA manager (qa)")
    assert "RV-0001" in qa.text("/release")


@pytest.mark.parametrize("outcome", ["accepted", "put-back"])
def test_a_review_never_decides_on_a_later_entry_unseen(bench, visit, outcome):
    fix_lot(bench, pigment_pct="3")
    qa = visit(bench, "qa")
    as_of = hidden(qa.text("/reviews"), "as_of")
    fix_lot(bench, certificate="COA-2")
    answer = qa.post("/reviews", reviews="RV-0001", outcome=outcome, comment="Looked", as_of=as_of)
    assert (answer.status_code, "COA-2" in answer.text, bench.waiting()) == (422, True, {"P1"})


def test_a_corrected_measurement_of_one_hull_is_shown_to_whoever_signs(bench, visit):
    bench.mould("H1")
    bench.enter("mouldings", hull="H1", temp_bow_c="252", reason="Read the chart again", by=BUILDER)
    assert "Read the chart again" in visit(bench, "qa").text("/release")


def test_reviews_are_in_the_audit_pack(bench):
    fix_lot(bench, pigment_pct="3")
    assert Pack(bench, (date(2026, 12, 1), date(2026, 12, 15))).column("reviews", "record") == ["P1"]


def test_an_honest_month_of_moulding_asks_for_no_review(bench):
    bench.enter("moulds", mould="M1", hulls_since_cutup=190)
    bench.enter("instruments", instrument="SC", kind="scale", by=ADMIN)
    calibration = {"instrument": "SC", "found_ok": "yes"}
    bench.enter("calibrations", calibration | {"calibrated_on": "2026-01-01", "valid_until": "2026-03-08"}, by=ADMIN)
    bench.enter("lots", LOT | {"lot": "P2", "certificate": "", "density_g_cm3": ""}, by=BUILDER)
    for day in range(1, 13):
        number, when = f"H{day}", f"2026-03-{day:02} 08:00"
        bench.mould(
            number, moulded_at=when, lot="P2", cooling_min=None, instruments="SC", powder_kg="10" if day == 3 else "100"
        )
        bench.enter("mouldings", hull=number, cooling_min="45", by=BUILDER)
    bench.enter(
        "mouldings", {"hull": "H3", "powder_kg": "100"}, {"hull": "H4", "lot": "P1"}, reason="Mistyped", by=BUILDER
    )
    bench.enter("lots", lot="P2", certificate="COA-2", density_g_cm3="0.938", by=BUILDER)
    bench.enter("calibrations", calibration | {"calibrated_on": "2026-03-08", "valid_until": "2027-03-08"}, by=ADMIN)
    points = cutup("H9")
    bench.enter("cutups", *points[:25], by=BUILDER)
    bench.enter("cutups", *points[25:], by=BUILDER)
    bench.enter("material-renewals", material="PE", approved_from="2028-01-01", approved_until="2031-01-01", by=ADMIN)
    bench.enter("recipes", RECIPE | {"recipe": "B", "valid_from": "2026-04-01"}, by=ADMIN)
    assert (bench.all(Review), bench.findings("H12"), bench.status("H1")) == ([], {}, "ready")


def test_an_honest_month_of_welding_asks_for_no_review(shop):
    shop.enter(
        "qualifications",
        welding.CERTIFICATE | {"welder": "W-02", "certificate": "Q2", "expires_on": "2026-04-14"},
        by=ADMIN,
    )
    welded(shop, "H1", gas_c="27.5")
    welded(shop, "H2", "2026-04-20", welder="W-02", thickness_mm="51")
    shop.enter(
        "welds",
        welding.WELD | {"weld": "H3-1", "hull": "H3", "welded_at": "2026-09-01 09:00", "welder": "", "tight": ""},
        by=BUILDER,
    )
    shop.enter(
        "welds", {"weld": "H1-1", "gas_c": "275"}, {"weld": "H2-1", "thickness_mm": "15"}, reason="Mistyped", by=BUILDER
    )
    shop.enter("welds", weld="H3-1", welder="W-01", tight="yes", by=BUILDER)
    shop.enter("weld-ndt", welding.NDT | {"weld": "H3-1"}, by=BUILDER)
    shop.enter("qualifications", certificate="Q2", prolonged_on="2026-04-10", prolonged_until="2027-04-14", by=ADMIN)
    shop.enter("confirmations", certificate="Q1", confirmed_on="2026-07-01", confirmed_by="Foreman", by=ADMIN)
    shop.enter("qualifications", welding.CERTIFICATE | {"certificate": "Q3", "issued_on": "2026-08-01"}, by=ADMIN)
    pull(shop, "10", day="2026-04-15")
    pull(shop, None, day="2026-04-16", test="T2")
    pull(shop, "23", day="2026-04-16", test="T2")
    assert (shop.all(Review), shop.findings("H2-1"), shop.findings("H3-1")) == ([], {}, {})


def test_an_honest_month_of_laminating_asks_for_no_review(empty):
    laminate(empty, layups=[], climate=[], laminate_tests=[])
    first, log = {name: LAYUP[name] for name in list(LAYUP)[:6]}, readings()
    empty.enter("layups", first, by=BUILDER)
    empty.enter("layups", LAYUP | {"hardener_pct": "15"}, by=BUILDER)
    empty.enter("layups", hull="L1", hardener_pct="1.5", reason="Mistyped", by=BUILDER)
    for end in (4, 9, 18):
        empty.enter("climate", *log[:end], by=BUILDER)
    empty.enter(
        "laminate-tests", *specimens(values=SOUND | {"tensile_strength_mpa": [100, 100, 10, 10, None]}), by=BUILDER
    )
    empty.enter("laminate-tests", *specimens(), reason="Mistyped", by=BUILDER)
    empty.enter("material-renewals", material="UP", approved_from="2029-01-01", approved_until="2031-01-01", by=ADMIN)
    assert (empty.all(Review), empty.findings("L1")) == ([], {})


def test_a_review_lists_only_the_verdicts_that_its_own_correction_changed(bench):
    lots, mouldings = kind_named("lots"), kind_named("mouldings")
    drafts = [
        Draft(lots, {"lot": "P1", "pigment_pct": "5"}, reason="Mistyped"),
        Draft(mouldings, MOULDING | {"hull": "H1", "temp_bow_c": "270"}),
    ]
    with bench.yard.write(BUILDER) as tx:
        tx.enter(drafts)
    (review,) = bench.all(Review)
    assert review.verdicts == [["lots", "P1", "lot.pigment", "pass", "fail"]]
