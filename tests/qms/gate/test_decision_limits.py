"""A decision reaches the hulls, records and values that it was made on, and no others."""

from datetime import timedelta
from types import SimpleNamespace

import pytest

from qms.core.errors import Refused
from qms.gate.decisions import Ruling, dispose, reinspect_all, scopes_for, withdraw
from qms.gate.nonconformities import raise_by_hand
from tests.support import welding
from tests.support.cast import LOT, MOULDING, NOW, QA
from tests.support.deciding import act, concede, correct, decide, inspect, spoil_lot

PASSED = {"inspected_on": "2026-12-15", "passed": True, "found": "Looked at all of it"}


def ledger_length(bench):
    with bench.yard.write(QA) as book:
        return book.length


def act_from_page(bench, shown_at, use_case, *arguments):
    with bench.yard.write(QA) as book:
        book.seen = shown_at
        return use_case(book, *arguments)


@pytest.mark.parametrize(
    ("subject_kind", "source", "scopes"),
    [
        ("lots", "rule", ["hulls", "subject", "material"]),
        ("lots", "hand", ["hulls", "subject"]),
        ("materials", "rule", ["hulls", "subject"]),
        ("types", "rule", ["hulls", "subject"]),
    ],
)
def test_only_a_lot_that_fails_a_rule_leads_to_a_concession_on_its_material(subject_kind, source, scopes):
    assert scopes_for(SimpleNamespace(subject_kind=subject_kind, source=source), "use-as-is") == scopes


def test_a_concession_for_one_of_a_hulls_lots_does_not_cover_the_same_failure_of_its_other(bench):
    bench.enter("lots", LOT | {"lot": "P2", "density_g_cm3": "0.949"})
    bench.mould("H1", powder_kg="50", lot_2="P2", powder_2_kg="50")
    concede(bench, "H1")
    assert bench.status("H1") == "ready"
    spoil_lot(bench)
    assert bench.status("H1") == "held"


def test_a_concession_on_a_material_does_not_cover_a_lot_whose_value_is_blank(bench):
    bench.enter("lots", LOT | {"lot": "P2", "density_g_cm3": None})
    bench.mould("H1", lot="P2")
    spoil_lot(bench)
    concede(bench, scope="material")
    assert bench.status("H1") == "incomplete"


def test_a_moulding_with_a_lapsed_instrument_that_is_voided_and_entered_again_is_not_covered(bench):
    bench.enter("instruments", instrument="SC", kind="scale")
    bench.enter("calibrations", instrument="SC", calibrated_on="2025-01-01", valid_until="2026-01-01", found_ok="yes")
    bench.mould("H1", instruments="SC")
    concede(bench, "H1")
    assert bench.status("H1") == "ready"
    bench.void("mouldings", "H1")
    bench.enter("mouldings", MOULDING | {"hull": "H1", "instruments": "SC"}, reason="It was there after all")
    assert bench.status("H1") == "held"


def test_voiding_a_weld_that_bears_a_hulls_number_leaves_that_hulls_concession_in_force(empty):
    shop = welding.set_up(empty)
    shop.enter("welds", welding.WELD | {"weld": "H1", "hull": "H2"})
    welding.weld(shop, "H1-1")
    welding.sign(shop, "H1", surface_ok=False)
    concede(shop, "H1")
    shop.void("welds", "H1")
    shop.enter("lots", lot="S1", density_g_cm3="0.956", reason="Misread")
    assert (shop.status("H1"), shop.faults()) == ("ready", [])


def test_a_decision_names_its_hulls_unless_it_is_on_the_whole_subject(bench):
    bench.mould("H1")
    bench.mould("H2")
    spoil_lot(bench)
    with pytest.raises(Refused, match="Choose the hulls"):
        decide(bench, "scrap")
    with pytest.raises(Refused, match="does not hold H9"):
        decide(bench, "scrap", "H1", "H9")
    with pytest.raises(Refused, match="society's concession"):
        decide(bench, "use-as-is", scope="subject")
    spoil_lot(bench, density="0.938")
    decide(bench, "entry-error", scope="subject")
    assert (bench.status("H1"), bench.status("H2")) == ("ready", "ready")


def test_a_reported_lot_holds_no_later_hull_once_the_report_is_found_to_be_an_error(bench):
    act(bench, raise_by_hand, title="Damp bags", description="", subject=("lots", "P1"))
    decide(bench, "entry-error", scope="subject")
    bench.mould("H1")
    assert bench.status("H1") == "ready"


def test_a_disposition_keeps_just_the_terms_that_belong_to_its_decision(bench):
    for hull in ("H1", "H2", "H3"):
        bench.mould(hull)
    spoil_lot(bench)
    made = [
        concede(bench, "H1"),
        decide(bench, "rework", "H2", concession="CON-2", gaps_accepted=True),
        decide(bench, "scrap", "H3", gaps_accepted=True),
    ]
    assert [(each.concession, each.gaps_accepted) for each in made] == [("CON-1", None), (None, True), (None, None)]


def test_nobody_decides_on_a_whole_lot_that_took_in_a_hull_after_their_page_was_shown(bench):
    act(bench, raise_by_hand, title="Damp bags", description="", subject=("lots", "P1"))
    shown_at = ledger_length(bench)
    bench.mould("H1")
    with pytest.raises(Refused, match="changed while this page was open"):
        act_from_page(bench, shown_at, dispose, "NC-0001", Ruling("use-as-is", "They dried out", scope="subject"))


def test_an_inspection_is_refused_for_a_change_to_its_own_hull_and_not_to_another(bench):
    bench.mould("H1")
    bench.mould("H2")
    spoil_lot(bench)
    decide(bench, "rework", "H1", "H2")
    shown_at = ledger_length(bench)
    correct(bench, "H2", cooling_min="46")
    with pytest.raises(Refused, match="changed while this page was open"):
        act_from_page(bench, shown_at, reinspect_all, "NC-0001", {"H2": PASSED})
    act_from_page(bench, shown_at, reinspect_all, "NC-0001", {"H1": PASSED})
    assert bench.held() == {"H2"}


def test_hulls_that_pass_together_on_a_later_day_are_each_freed_by_their_own_decision(bench):
    hulls = ("H1", "H2", "H3", "H4")
    bench.enter("mouldings", *(MOULDING | {"hull": hull} for hull in hulls))
    act(bench, raise_by_hand, title="Scratches", description="", hulls=hulls)
    first, second = decide(bench, "rework", "H1", "H2"), decide(bench, "repair", "H3", "H4")
    bench.yard.clock.now = NOW + timedelta(days=1)
    act(bench, reinspect_all, "NC-0001", dict.fromkeys(hulls, PASSED | {"inspected_on": "2026-12-16"}))
    assert bench.held() == set()
    act(bench, withdraw, second.key, "The wrong filler")
    assert bench.held() == {"H3", "H4"}
    act(bench, withdraw, first.key, "The wrong filler")
    assert bench.held() == set(hulls)


def test_a_rework_under_one_nonconformity_allows_no_inspection_under_a_later_one(bench):
    bench.mould("H1", temp_bow_c="270")
    decide(bench, "rework", "H1")
    act(bench, raise_by_hand, title="A crack", description="", hulls=["H1"])
    with pytest.raises(Refused, match="does not await an inspection under NC-0002"):
        inspect(bench, "H1", True)
