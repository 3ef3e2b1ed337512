"""Which hulls that have left are held and recalled, in what order, and why."""

import pytest

from qms.core.errors import Refused
from qms.gate.assessment import in_history
from qms.gate.holds import active_holds
from qms.gate.nonconformities import close_as_clerical
from qms.gate.recalls import reasons, recall_list
from qms.gate.release import amend
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from tests.support.cast import BUILDER, LOT, MOULDING, NOW, QA, TYPE
from tests.support.deciding import act, decide, erase, open_numbers, recalled, release, spoil_lot


@pytest.fixture
def started(bench):
    bench.enter("settings", yard="yard", start_date="2026-06-01")
    return bench


def bring_in(bench, *mouldings, lots=()):
    """Hulls that left before the start date, entered in one write."""
    rows = {
        "lots": lots,
        "mouldings": [MOULDING | cells for cells in mouldings],
        "departures": [{"hull": cells["hull"], "left_on": "2026-05-31"} for cells in mouldings],
    }
    with bench.yard.write(QA) as book:
        book.enter(Draft(kind_named(name), cells) for name, each in rows.items() for cells in each)


def listed(bench):
    """Each recalled hull with the opening words of its reasons."""
    with bench.yard.read() as book:
        return [
            (each.state.key, [reason.nonconformity or reason.text.english.split(".")[0] for reason in reasons(each)])
            for each in recall_list(book)
        ]


def test_the_recall_list_runs_by_customer_and_gives_each_hold_and_gap(bench):
    bench.mould("H1")
    bench.mould("H2")
    bench.mould("H3", cooling_min=None)
    release(bench, "H1", customer="Zeta")
    release(bench, "H2", customer="Alpha")
    bench.enter("departures", hull="H3", left_on="2026-04-01")
    erase(bench, "mouldings", "cooling_min", hull="H1")
    spoil_lot(bench)
    assert listed(bench) == [
        ("H3", ["NC-0001", "Left without its evidence"]),
        ("H2", ["NC-0001"]),
        ("H1", ["NC-0001", "Evidence missing since release"]),
    ]


def test_a_history_hull_is_recalled_for_its_hold_and_not_for_its_gaps(started):
    bring_in(started, {"hull": "H1", "cooling_min": None})
    spoil_lot(started)
    assert listed(started) == [("H1", ["NC-0001"])]


def test_a_waiting_review_keeps_a_released_hull_on_the_list_and_puts_no_other_there(bench):
    bench.mould("H1")
    bench.mould("H2")
    release(bench, "H1", "H2")
    bench.enter("lots", LOT | {"lot": "P2"})
    bench.mould("H3", lot="P2")
    release(bench, "H3")
    erase(bench, "lots", "density_g_cm3", lot="P1")
    changed = {"density_g_cm3": "0.939", "pigment_pct": "1"}
    bench.enter("lots", changed | {"lot": "P1"}, changed | {"lot": "P2"}, reason="Misread", by=BUILDER)
    waits = ["A correction waits for a QA manager's review: RV-0001"]
    assert listed(bench) == [("H1", waits), ("H2", waits)]


def test_only_a_hull_that_left_unsigned_before_the_start_date_is_history(bench):
    bench.turn_back_to(NOW.replace(month=4))
    bench.mould("H1")
    release(bench, "H1", left_on="2026-04-15")
    bench.yard.clock.now = NOW
    bench.enter("settings", yard="yard", start_date="2026-06-01")
    bring_in(bench, {"hull": "H2"})
    with bench.yard.read() as book:
        assert in_history(book, ["H1", "H2"]) == {"H2"}


def test_old_failed_lots_that_come_in_together_with_their_hulls_recall_none(started):
    lots = [LOT | {"lot": lot, "density_g_cm3": "0.949"} for lot in ("A", "B")]
    bring_in(started, {"hull": "H1", "lot": "A"}, {"hull": "H2", "lot": "B"}, lots=lots)
    assert (open_numbers(started), recalled(started)) == ([], set())


def test_an_old_failure_is_not_news_for_a_correction_that_also_fails_another_history_hull(started):
    bring_in(started, {"hull": "H1"}, {"hull": "H2"})
    started.enter("mouldings", *({"hull": hull, "temp_bow_c": "270"} for hull in ("H1", "H2")), reason="Misread")
    assert (open_numbers(started), recalled(started)) == ([], set())


def test_a_history_hull_is_recalled_with_a_new_hull_that_used_the_same_lapsed_instrument(started):
    started.enter("instruments", instrument="SC", kind="scale")
    started.enter("calibrations", instrument="SC", calibrated_on="2025-01-01", valid_until="2026-01-01", found_ok="yes")
    started.mould("H2", instruments="SC")
    bring_in(started, {"hull": "H1", "instruments": "SC"})
    assert recalled(started) == {"H1"}


def test_a_history_hull_is_recalled_with_a_new_hull_that_was_built_without_cover(started):
    started.enter("types", type="R360", scheme="3A")
    valid = {"issued_on": "2026-09-01", "valid_until": "2027-09-01"}
    started.enter("certificates", certificate="TA-1", kind="type-approval", types="R360", **valid)
    started.mould("H2")
    bring_in(started, {"hull": "H1"})
    assert recalled(started) == {"H1"}


def test_a_history_hull_is_not_recalled_for_an_overrun_of_its_mould(started):
    started.enter("moulds", mould="M1", hulls_since_cutup=200)
    bring_in(started, {"hull": "H1"})
    started.mould("H2", moulded_at="2026-07-01 08:00")
    assert (started.findings("H1"), started.held()) == ({"cutup.frequency": "fail"}, {"H2"})


@pytest.mark.parametrize(("tested_on", "hulls"), [("2026-05-31", set()), ("2026-06-02", {"H1"})])
def test_a_history_hull_is_recalled_for_a_test_that_it_fails_after_the_start_date(started, tested_on, hulls):
    bring_in(started, {"hull": "H1"})
    started.enter("tank-tests", hull="H1", tank="bow", tested_on=tested_on, tight="no")
    assert recalled(started) == hulls


def test_a_failure_that_is_no_longer_history_holds_its_hull_under_one_nonconformity(started):
    started.mould("H1", temp_bow_c="270")
    started.enter("departures", hull="H1", left_on="2026-05-31")
    act(started, close_as_clerical, ["NC-0001"], "history", "It had left")
    started.void("departures", "H1")
    with started.yard.read() as book:
        assert [hold.nonconformity for hold in active_holds(book, ["H1"])["H1"]] == ["NC-0002"]


def test_a_failed_calibration_that_touches_no_hull_is_reported_whatever_the_yard_builds_to(bench):
    bench.enter("types", TYPE | {"type": "OWN", "standards": "own"})
    bench.enter("instruments", instrument="SC", kind="scale")
    bench.enter("calibrations", instrument="SC", calibrated_on="2026-01-01", found_ok="no")
    assert open_numbers(bench) == ["NC-0001"]


def test_neither_a_scrapped_hull_nor_a_released_one_can_be_released(bench):
    bench.mould("H1", temp_bow_c="270")
    bench.mould("H2")
    decide(bench, "scrap", "H1")
    release(bench, "H2")
    for hull, status in (("H1", "Scrapped"), ("H2", "Released")):
        with pytest.raises(Refused, match=f"Its status is: {status}"):
            release(bench, hull)


def test_a_release_that_is_amended_with_a_blank_craft_number_loses_its_number(bench):
    bench.mould("H1")
    release(bench, "H1", cins={"H1": "FI-ABC12345C626"})
    act(bench, amend, "H1", "Customer 1", " ", "It was another hull's")
    assert bench.get("releases", "H1").cin is None
