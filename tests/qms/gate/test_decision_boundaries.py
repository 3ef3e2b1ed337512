"""Where a hold, a decision or a release stops: the last case that it takes in, and the first that it leaves out."""

from datetime import timedelta
from types import SimpleNamespace

import pytest

from qms.core.errors import Refused
from qms.gate.coverage import Links
from qms.gate.decisions import withdraw
from qms.gate.nonconformities import raise_by_hand, raise_lost_evidence
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from tests.support.cast import ADMIN, BUILDER, LOT, MOULDING, NOW, TYPE
from tests.support.deciding import act, concede, correct, decide, inspect, open_numbers, recalled, release, spoil_lot
from tests.support.laminated import LAYUP, laminate


def start_on(bench, day, **options):
    bench.enter("settings", yard="yard", start_date=day, reason="Agreed", **options)


def test_a_layup_that_is_voided_and_entered_again_is_not_covered(empty):
    flawed = LAYUP | {"laminate_sound": "no"}
    concede(laminate(empty, layups=[flawed]), "L1")
    assert empty.status("L1") == "ready"
    empty.void("layups", "L1")
    empty.enter("layups", flawed, reason="It was there after all")
    assert empty.status("L1") == "held"


def test_a_lot_that_is_voided_and_entered_again_is_not_covered(bench):
    spoil_lot(bench)
    concede(bench, scope="subject")
    bench.void("lots", "P1")
    bench.enter("lots", LOT | {"density_g_cm3": "0.949"}, reason="It was there after all")
    bench.mould("H1")
    assert bench.status("H1") == "held"


def test_voiding_a_record_that_no_finding_rests_on_leaves_a_concession_in_force(bench):
    bench.mould("H1", temp_bow_c="270")
    concede(bench, "H1")
    bench.enter("departures", hull="H1", left_on="2026-04-01")
    bench.void("departures", "H1")
    correct(bench, "H1", temp_bow_c="269")
    assert bench.status("H1") == "ready"


def test_an_inspection_answers_the_latest_decision(bench):
    bench.mould("H1", temp_bow_c="257")
    concede(bench, "H1")
    correct(bench, "H1", temp_bow_c="275")
    decide(bench, "rework", "H1")
    inspect(bench, "H1", True)
    assert bench.status("H1") == "ready"


def test_lost_evidence_holds_no_later_hull_once_it_is_found(bench):
    bench.enter("lots", LOT | {"lot": "P2", "certificate": None})
    act(bench, raise_lost_evidence, ("lots", "P2"), ["lot.certificate"], "Mislaid")
    bench.mould("H1", lot="P2")
    bench.enter("lots", lot="P2", certificate="COA-2")
    bench.mould("H2", lot="P2")
    assert (bench.status("H1"), bench.status("H2")) == ("held", "ready")


def test_lost_evidence_that_was_excused_as_history_holds_the_hull_again_once_it_is_not(bench):
    start_on(bench, "2026-06-01")
    bench.mould("H1", cooling_min=None)
    act(bench, raise_lost_evidence, ("hulls", "H1"), ["moulding.cooling"], "Nobody timed it")
    bench.enter("departures", hull="H1", left_on="2026-05-31")
    decide(bench, "history", "H1")
    assert bench.status("H1") == "history"
    bench.void("departures", "H1")
    assert bench.status("H1") == "held"


def test_a_failure_that_was_excused_as_history_stands_again_once_the_hull_is_not(bench):
    start_on(bench, "2026-06-01")
    bench.mould("H1", temp_bow_c="270")
    bench.enter("departures", hull="H1", left_on="2026-05-31")
    decide(bench, "history", "H1")
    bench.void("departures", "H1")
    with pytest.raises(Refused, match="still stands"):
        decide(bench, "entry-error", "H1")


def test_a_lot_outside_its_data_sheet_is_reported_before_its_first_hull(bench):
    bench.enter("types", TYPE | {"type": "OWN", "standards": "own"})
    bench.enter("materials", material="PE", density_min_g_cm3="0.939", density_max_g_cm3="0.941")
    assert open_numbers(bench) == ["NC-0001"]


def test_a_start_date_that_is_set_or_moved_by_a_day_takes_hulls_into_history_and_out(bench):
    bench.mould("H1")
    bench.enter("departures", hull="H1", left_on="2026-06-01")
    for day, status in (("2026-06-02", "history"), ("2026-06-01", "ready"), ("2026-06-02", "history")):
        start_on(bench, day)
        assert bench.status("H1") == status


def test_an_administrator_may_move_the_start_date_past_no_hull(bench):
    start_on(bench, "2026-06-01")
    for hull, day in (("H1", "2026-05-31"), ("H2", "2026-06-10")):
        bench.mould(hull)
        bench.enter("departures", hull=hull, left_on=day)
    start_on(bench, "2026-06-10", by=ADMIN)
    assert bench.status("H1") == "history"


def test_a_failure_that_was_known_before_the_start_date_was_set_is_excused_as_history(bench):
    bench.mould("H1")
    bench.enter("departures", hull="H1", left_on="2026-05-31")
    spoil_lot(bench)
    start_on(bench, "2026-06-01")
    decide(bench, "history", "H1")
    assert (bench.status("H1"), recalled(bench)) == ("history", set())


def test_only_use_as_is_takes_in_a_whole_lot_and_it_takes_in_no_whole_hull(bench):
    bench.mould("H1", temp_bow_c="270")
    with pytest.raises(Refused, match="does not apply"):
        concede(bench, scope="subject")
    spoil_lot(bench)
    with pytest.raises(Refused, match="does not apply"):
        decide(bench, "scrap", scope="subject")


def test_a_blank_on_one_hull_does_not_stop_a_decision_on_another_with_the_same_cause(bench):
    bench.enter("lots", LOT | {"lot": "USED", "regenerated": "yes"}, LOT | {"lot": "UNSURE", "regenerated": None})
    bench.mould("H1", lot="USED")
    bench.mould("H2", lot="USED", powder_kg="50", lot_2="UNSURE", powder_2_kg="50")
    with pytest.raises(Refused, match="Evidence is missing too"):
        concede(bench, "H2")
    concede(bench, "H1")
    assert bench.held() == {"H2"}


@pytest.mark.parametrize("scope", ["hulls", "subject"])
def test_a_failed_lot_needs_the_societys_concession_even_before_its_first_hull(bench, scope):
    spoil_lot(bench)
    with pytest.raises(Refused, match="society's concession"):
        decide(bench, "use-as-is", scope=scope)


def test_a_concession_on_a_material_names_only_rules_that_fail_and_a_range_for_just_one(bench):
    bench.enter("lots", lot="P1", density_g_cm3="0.949", pigment_pct="5", reason="Laboratory result")
    bench.mould("H1")
    with pytest.raises(Refused, match="only rules that this lot fails"):
        concede(bench, scope="material", rules=["lot.density", "lot.melt-index"])
    for terms in ({"scope": "material"}, {"scope": "subject", "rules": ["lot.density"]}):
        for end in ({"lowest": "0.9"}, {"highest": "9"}):
            with pytest.raises(Refused, match="A range of values needs"):
                concede(bench, **terms, **end)
    concede(bench, scope="material", rules=["lot.density"], highest="0.950")
    assert bench.status("H1") == "held"
    concede(bench, scope="material", rules=["lot.pigment"])
    assert bench.status("H1") == "ready"


def test_a_concession_on_a_material_frees_no_lot_whose_other_failure_was_corrected_away(bench):
    spoil_lot(bench)
    bench.enter("lots", LOT | {"lot": "P2", "density_g_cm3": "0.949"})
    bench.mould("H1")
    bench.mould("H2", lot="P2")
    for pigment in ("5", "2"):
        bench.enter("lots", lot="P2", pigment_pct=pigment, reason="Mistyped")
    concede(bench, scope="material", number="NC-0001")
    assert bench.held() == {"H2"}


@pytest.mark.parametrize("action", ["return", "use-as-is"])
def test_a_reported_lot_holds_later_hulls_after_its_return_or_a_withdrawn_decision(bench, action):
    act(bench, raise_by_hand, title="Damp bags", description="", subject=("lots", "P1"))
    made = decide(bench, action, scope="subject")
    if action == "use-as-is":
        act(bench, withdraw, made.key, "They were wet through")
    bench.mould("H1")
    assert bench.status("H1") == "held"


def test_a_hull_logged_by_a_clock_that_is_ten_minutes_fast_can_be_released(bench):
    bench.mould("H1", moulded_at="2026-12-15 12:10")
    release(bench, "H1")
    assert bench.status("H1") == "released"


def test_a_concession_on_a_grades_melt_index_covers_the_variation_between_its_lots(bench):
    bench.enter("materials", material="PE", melt_index_g10min="6", reason="Misread")
    bench.enter("lots", lot="P1", melt_index_g10min="6", reason="Misread")
    concede(bench, scope="material")
    for lot, index in (("NEAR", "7"), ("FAR", "7.1")):
        bench.enter("lots", LOT | {"lot": lot, "melt_index_g10min": index})
        bench.mould(f"H-{lot}", lot=lot)
    assert bench.held() == {"H-FAR"}


def test_a_hull_that_is_freed_from_one_reported_lot_is_held_for_the_report_on_its_other(bench):
    bench.enter("lots", LOT | {"lot": "P2"})
    bench.mould("H1", powder_kg="50", lot_2="P2", powder_2_kg="50")
    for lot in ("P1", "P2"):
        act(bench, raise_by_hand, title="Damp bags", description="", subject=("lots", lot))
        assert bench.held() == {"H1"}
        decide(bench, "use-as-is", "H1")
    assert bench.held() == set()


def test_a_concession_for_an_unweighed_charge_of_a_reported_lot_covers_no_weight_of_it(bench):
    bench.enter("lots", LOT | {"lot": "P2"})
    bench.mould("H1", lot_2="P2")
    act(bench, raise_by_hand, title="Damp bags", description="", subject=("lots", "P2"))
    decide(bench, "use-as-is", "H1")
    assert bench.held() == set()
    correct(bench, "H1", powder_2_kg="0.5")
    assert bench.held() == {"H1"}


def test_a_decision_that_kept_no_links_still_covers_its_hulls_lot():
    assert Links(None, ["H1"]).seen_by(SimpleNamespace(hull="H1", links=None), ("lots", "P1"))


def test_a_corrected_failure_is_an_entry_error_while_a_blank_remains_beside_it(bench):
    bench.mould("H1", temp_bow_c="521", cooling_min=None)
    correct(bench, "H1", temp_bow_c="251")
    decide(bench, "entry-error", "H1")
    assert bench.status("H1") == "incomplete"


def test_a_nonconformity_keeps_its_first_rule_when_a_further_one_fails(bench):
    bench.mould("H1")
    spoil_lot(bench)
    bench.enter("lots", lot="P1", density_g_cm3="0.938", pigment_pct="5", reason="Laboratory result")
    assert [set(row.rules) for row in bench.nonconformities()] == [{"lot.density", "lot.pigment"}]


def test_no_hull_is_released_while_the_clock_is_behind_the_records(bench):
    bench.mould("H1")
    bench.yard.clock.now = NOW - timedelta(days=2)
    with pytest.raises(Refused, match="Nothing can be signed"):
        release(bench, "H1")


def test_a_lot_is_no_entry_error_while_one_of_its_two_failures_is_not_conceded(bench):
    bench.enter("lots", lot="P1", density_g_cm3="0.949", pigment_pct="5", reason="Laboratory result")
    concede(bench, scope="material", rules=["lot.density"])
    with pytest.raises(Refused, match="still stands"):
        decide(bench, "entry-error", scope="subject")


def test_a_decision_on_one_lost_paper_does_not_cover_another_gap_of_the_lot(bench):
    bench.enter("lots", LOT | {"lot": "P2", "certificate": None, "oxygen_index_pct": None})
    act(bench, raise_lost_evidence, ("lots", "P2"), ["lot.certificate"], "Mislaid")
    with pytest.raises(Refused, match="still stands"):
        decide(bench, "late-evidence", scope="subject")
    bench.mould("H1", lot="P2")
    concede(bench, "H1")
    assert bench.status("H1") == "incomplete"


def test_a_builder_adds_no_hull_record_to_a_released_moulding(bench):
    bench.mould("H1")
    release(bench, "H1")
    with pytest.raises(Refused, match="Only a QA manager corrects"):
        bench.enter("hulls", hull="H1", type="R360", built_on="2026-03-04", by=BUILDER)


def test_a_lots_failure_ends_in_the_write_that_adds_a_hull_with_the_lots_code(bench):
    bench.enter("lots", LOT | {"lot": "X1", "density_g_cm3": "0.949"})
    with bench.write() as tx:
        corrected = Draft(kind_named("lots"), LOT | {"lot": "X1"}, reason="Misread")
        tx.enter([corrected, Draft(kind_named("mouldings"), MOULDING | {"hull": "X1"})])
    assert bench.findings("X1") == {}
