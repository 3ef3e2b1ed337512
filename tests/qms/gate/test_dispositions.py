import pytest

from qms.core.errors import Forbidden, Refused
from qms.gate.decisions import withdraw
from qms.gate.nonconformities import raise_by_hand, raise_lost_evidence
from qms.gate.records.dispositions import Disposition, Reinspection
from tests.support.cast import ADMIN, AUDITOR, BUILDER, LOT, MATERIAL, cutup
from tests.support.deciding import act, concede, correct, decide, erase, finish, inspect, open_numbers, spoil_lot, stage


@pytest.fixture(autouse=True)
def _verifies_afterwards(bench):
    yield
    assert bench.faults() == []


@pytest.fixture
def hot(bench):
    bench.mould("H1", temp_bow_c="257")
    return bench


@pytest.fixture
def bad_lot(bench):
    bench.mould("H1")
    bench.mould("H2")
    spoil_lot(bench)
    return bench


def test_a_concession_for_257_does_not_cover_a_correction_to_275(hot):
    concede(hot, "H1")
    assert (hot.status("H1"), hot.findings("H1")) == ("ready", {"moulding.temperature": "fail"})
    finish(hot)
    correct(hot, "H1", temp_bow_c="275")
    assert (hot.status("H1"), open_numbers(hot)) == ("held", ["NC-0002"])


def test_a_concession_does_not_cover_another_rule_that_fails_later(hot):
    concede(hot, "H1")
    correct(hot, "H1", cooling_min="40")
    assert (hot.status("H1"), open_numbers(hot)) == ("held", ["NC-0001"])


def test_a_concession_does_not_cover_a_value_that_is_erased_later(hot):
    concede(hot, "H1")
    erase(hot, "mouldings", "temp_oven_c", hull="H1")
    assert hot.status("H1") == "held"


@pytest.mark.parametrize("lacking", [{"concession": ""}, {"concession": "n/a"}, {"concession_file": None}])
def test_use_as_is_against_a_class_rule_needs_the_reference_and_the_file(hot, lacking):
    with pytest.raises(Refused, match="society's concession"):
        concede(hot, "H1", **lacking)


def test_a_rule_that_the_rulebook_marks_as_no_class_rule_needs_no_concession(bench):
    bench.enter("instruments", instrument="SC", kind="scale")
    bench.enter("calibrations", instrument="SC", calibrated_on="2025-01-01", valid_until="2026-01-01", found_ok="yes")
    bench.mould("H1", instruments="SC")
    decide(bench, "use-as-is", "H1")
    assert bench.status("H1") == "ready"


@pytest.mark.parametrize("actor", [BUILDER, ADMIN, AUDITOR])
def test_only_a_qa_manager_decides(hot, actor):
    with pytest.raises(Forbidden):
        decide(hot, "scrap", "H1", by=actor)


@pytest.mark.parametrize(
    "kind", ["dispositions", "hull-dispositions", "acceptances", "reinspections", "holds", "releases"]
)
def test_no_form_or_file_writes_a_decision(hot, kind):
    with pytest.raises(Forbidden):
        hot.enter(kind, hull="H1")


def test_an_entry_error_frees_a_hull_only_once_the_failure_is_gone(hot):
    with pytest.raises(Refused, match="still stands"):
        decide(hot, "entry-error", "H1")
    correct(hot, "H1", temp_bow_c="251")
    assert hot.status("H1") == "held"
    decide(hot, "entry-error", "H1")
    assert hot.status("H1") == "ready"


def test_one_decision_frees_some_hulls_and_keeps_the_rest(bad_lot):
    concede(bad_lot, "H1")
    bad_lot.mould("H3")
    assert bad_lot.held() == {"H2", "H3"}


def test_a_decision_names_only_hulls_that_it_holds(hot):
    hot.mould("H2")
    with pytest.raises(Refused, match="does not hold H2"):
        decide(hot, "scrap", "H1", "H2")
    with pytest.raises(Refused, match="Choose the hulls"):
        decide(hot, "scrap")


def test_a_concession_on_a_whole_lot_covers_later_hulls_at_the_same_values(bad_lot):
    concede(bad_lot, scope="subject")
    finish(bad_lot)
    bad_lot.mould("H3")
    assert (bad_lot.held(), open_numbers(bad_lot)) == (set(), [])
    spoil_lot(bad_lot, density="0.960")
    assert bad_lot.held() == {"H1", "H2", "H3"}


def test_returning_a_lot_frees_no_hull(bad_lot):
    decide(bad_lot, "return", scope="subject")
    assert bad_lot.held() == {"H1", "H2"}


def _dense_lot(bench, lot, density, **cells):
    bench.enter("lots", LOT | {"lot": lot, "density_g_cm3": density} | cells)
    bench.mould(f"H-{lot}", lot=lot)
    return bench.status(f"H-{lot}")


def test_a_concession_on_a_material_covers_its_lots_for_that_rule(bad_lot):
    assert _dense_lot(bad_lot, "P2", "0.950") == "held"
    concede(bad_lot, scope="material", number="NC-0001")
    assert (bad_lot.held(), stage(bad_lot, "NC-0002")) == (set(), "ready")
    assert _dense_lot(bad_lot, "P3", "0.950") == "ready"
    assert [_dense_lot(bad_lot, f"P{density}", density) for density in ("0.9501", "0.929")] == ["held", "held"]
    assert _dense_lot(bad_lot, "P4", "0.950", pigment_pct="5") == "held"
    bad_lot.enter("materials", MATERIAL | {"material": "OTHER"})
    assert _dense_lot(bad_lot, "P5", "0.949", material="OTHER") == "held"


@pytest.mark.parametrize("change", [{"density_g_cm3": "0.990"}, {"material": "OTHER"}])
def test_a_later_lot_is_conceded_as_it_was_first_recorded(bad_lot, change):
    bad_lot.enter("materials", MATERIAL | {"material": "OTHER"})
    concede(bad_lot, scope="material")
    assert _dense_lot(bad_lot, "P2", "0.948") == "ready"
    bad_lot.enter("lots", lot="P2", reason="Retest", **change)
    assert bad_lot.held() == {"H-P2"}


def test_a_concession_on_a_material_keeps_to_its_range(bad_lot):
    with pytest.raises(Refused, match="outside the range"):
        concede(bad_lot, scope="material", highest="0.948")
    concede(bad_lot, scope="material", highest="0.950")
    assert (_dense_lot(bad_lot, "P2", "0.950"), _dense_lot(bad_lot, "P3", "0.9501")) == ("ready", "held")


def test_rework_frees_a_hull_only_once_it_passes_inspection(hot):
    with pytest.raises(Refused, match="does not await"):
        inspect(hot, "H1", True)
    decide(hot, "rework", "H1")
    inspect(hot, "H1", False)
    assert (hot.status("H1"), stage(hot)) == ("held", "inspection")
    with pytest.raises(Forbidden):
        inspect(hot, "H1", True, by=BUILDER)
    with pytest.raises(Refused, match="earlier than the decision"):
        inspect(hot, "H1", True, inspected_on="2026-12-14")
    inspect(hot, "H1", True)
    assert (hot.status("H1"), len(hot.all(Reinspection))) == ("ready", 2)


def test_an_inspection_does_not_cover_values_that_changed_after_the_decision(hot):
    decide(hot, "repair", "H1")
    correct(hot, "H1", temp_bow_c="275")
    with pytest.raises(Refused, match="changed after the decision"):
        inspect(hot, "H1", True)


def test_neither_an_entry_error_nor_a_concession_on_the_lot_ends_a_rework(bad_lot):
    decide(bad_lot, "rework", "H1")
    concede(bad_lot, scope="subject")
    assert bad_lot.held() == {"H1"}
    with pytest.raises(Refused, match="Only an inspection"):
        decide(bad_lot, "entry-error", "H1")


@pytest.mark.parametrize("action", ["scrap", "named", "subject", "material"])
def test_a_withdrawn_decision_holds_its_hulls_again(bad_lot, action):
    if action == "scrap":
        made = decide(bad_lot, "scrap", "H1", "H2")
    else:
        made = concede(bad_lot, "H1", "H2", scope="hulls" if action == "named" else action)
    finish(bad_lot)
    if action in ("subject", "material"):
        bad_lot.mould("H3")
    assert bad_lot.held() == set()
    act(bad_lot, withdraw, made.key, "The society withdrew it")
    assert bad_lot.held() - {"H3"} == {"H1", "H2"}
    assert ("H3" in bad_lot.held(), open_numbers(bad_lot)) == (action in ("subject", "material"), ["NC-0001"])


def test_a_disposition_cannot_be_voided(hot):
    decide(hot, "scrap", "H1")
    with pytest.raises(Forbidden):
        hot.void("dispositions", hot.all(Disposition)[0].key)


def test_voiding_a_hull_and_entering_it_again_lifts_no_hold(hot):
    hot.void("mouldings", "H1")
    hot.mould("H1")
    assert hot.status("H1") == "held"


def test_a_voided_hull_does_not_block_closure_and_reopens_it_on_its_return(hot):
    hot.void("mouldings", "H1")
    decide(hot, "entry-error", scope="subject")
    finish(hot)
    hot.mould("H1", temp_bow_c="258")
    assert (hot.status("H1"), open_numbers(hot)) == ("held", ["NC-0001"])


def test_a_held_hull_that_was_cut_up_waits_for_nothing(bad_lot):
    bad_lot.enter("cutups", *cutup("H2"))
    concede(bad_lot, "H1")
    finish(bad_lot)
    assert open_numbers(bad_lot) == []


def test_lost_evidence_is_disposed_of_like_a_failure(bench):
    bench.mould("H1", temp_bow_c=None, cooling_min=None)
    act(bench, raise_lost_evidence, ("hulls", "H1"), ["moulding.temperature"], "Dead thermocouple", by=BUILDER)
    assert bench.status("H1") == "held"
    with pytest.raises(Refused, match="still stands"):
        decide(bench, "late-evidence", "H1")
    with pytest.raises(Refused, match="society's concession"):
        decide(bench, "use-as-is", "H1")
    concede(bench, "H1")
    assert bench.status("H1") == "incomplete"
    bench.enter("mouldings", hull="H1", cooling_min="45")
    assert bench.status("H1") == "ready"
    bench.enter("mouldings", hull="H1", temp_bow_c="270")
    assert bench.status("H1") == "held"


def test_only_evidence_that_is_missing_can_be_lost(hot):
    with pytest.raises(Refused, match="Choose evidence that is missing"):
        act(hot, raise_lost_evidence, ("hulls", "H1"), ["moulding.temperature"], "Dead thermocouple")


def test_a_fault_reported_on_a_lot_holds_its_later_hulls_even_after_closure(bench):
    bench.mould("H1")
    act(bench, raise_by_hand, title="Damp bags", description="", subject=("lots", "P1"), by=BUILDER)
    assert bench.held() == {"H1"}
    decide(bench, "use-as-is", "H1")
    finish(bench)
    bench.mould("H2")
    assert (bench.held(), open_numbers(bench)) == ({"H2"}, ["NC-0001"])
    decide(bench, "use-as-is", scope="subject")
    bench.mould("H3")
    assert bench.held() == set()


def test_a_fault_is_reported_only_on_hulls_that_are_on_record(hot):
    with pytest.raises(Refused, match="not on record: H9"):
        act(hot, raise_by_hand, title="Dent", description="", hulls=["H1", "H9"])


def test_a_concession_for_an_unweighed_charge_does_not_cover_a_correction_of_the_other(bench):
    bench.mould("H1", powder_kg="95", lot_2="P1")
    act(bench, raise_lost_evidence, ("hulls", "H1"), ["moulding.powder"], "The scale was off")
    concede(bench, "H1")
    assert bench.status("H1") == "ready"
    correct(bench, "H1", powder_kg="9.5")
    assert bench.status("H1") == "incomplete"


@pytest.mark.parametrize("action", ["use-as-is", "rework", "repair"])
def test_a_decision_on_a_failure_covers_a_blank_beside_it_only_expressly(bench, action):
    def rule(**terms):
        return concede(bench, "H1", **terms) if action == "use-as-is" else decide(bench, action, "H1", **terms)

    bench.mould("H1", temp_bow_c="270", temp_oven_c=None)
    with pytest.raises(Refused, match=r"Evidence is missing too.*Oven is not recorded"):
        rule()
    assert rule(gaps_accepted=True).gaps_accepted


def test_a_blank_beside_a_failure_stops_neither_scrapping_nor_a_decision_once_it_is_filled(bench):
    for hull in ("H1", "H2"):
        bench.mould(hull, temp_bow_c="270", temp_oven_c=None)
    decide(bench, "scrap", "H2")
    bench.enter("mouldings", hull="H1", temp_oven_c="280")
    assert concede(bench, "H1", number="NC-0001").gaps_accepted is None
    assert (bench.status("H1"), bench.status("H2")) == ("ready", "scrapped")


def test_a_concession_on_a_whole_grade_does_not_cover_its_blanks_unasked(bench):
    bench.enter("materials", MATERIAL | {"material": "X", "yield_20c_mpa": "5", "yield_65c_mpa": None})
    with pytest.raises(Refused, match="Yield stress at 65 °C is not recorded"):
        concede(bench, scope="subject")
