import pytest

from qms.core.errors import Forbidden, Refused
from qms.gate.nonconformities import close_as_clerical, raise_by_hand
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from tests.support.cast import ADMIN, BUILDER, LOT, MOULDING, QA
from tests.support.deciding import act, decide, open_numbers, recalled, release, spoil_lot


@pytest.fixture
def started(bench):
    bench.enter("settings", yard="yard", start_date="2026-06-01")
    yield bench
    assert bench.faults() == []


def bring_in(bench, hull, left_on="2026-05-31", new_lot=None, **changes):
    drafts = [("mouldings", MOULDING | {"hull": hull} | changes), ("departures", {"hull": hull, "left_on": left_on})]
    with bench.yard.write(QA) as tx:
        tx.enter(Draft(kind_named(name), cells) for name, cells in drafts + ([("lots", new_lot)] if new_lot else []))


def test_history_ends_the_day_before_the_start_date(started):
    bring_in(started, "H1", "2026-05-31")
    bring_in(started, "H2", "2026-06-01")
    assert (started.status("H1"), started.status("H2")) == ("history", "ready")
    with pytest.raises(Refused, match="History"):
        release(started, "H1")


def test_old_findings_stay_on_record_and_make_no_work(started):
    bring_in(
        started, "H1", temp_bow_c="270", cooling_min=None, lot="OLD", new_lot=LOT | {"lot": "OLD", "sample_kept": "no"}
    )
    bring_in(started, "H2", lot="OLD")
    assert started.findings("H1") == {"moulding.temperature": "fail", "moulding.cooling": "missing"}
    assert (started.status("H1"), open_numbers(started), recalled(started)) == ("history", [], set())


def test_a_later_failure_of_its_lot_recalls_a_history_hull(started):
    bring_in(started, "H1")
    spoil_lot(started)
    assert (started.status("H1"), recalled(started)) == ("held", {"H1"})
    with pytest.raises(Refused, match="became history after"):
        decide(started, "history", "H1")


def test_a_hull_brought_in_from_a_reported_lot_is_recalled(started):
    spoil_lot(started)
    bring_in(started, "H1")
    assert recalled(started) == {"H1"}


def test_an_old_failed_lot_that_is_used_again_holds_all_its_hulls(started):
    bring_in(started, "H1", lot="OLD", new_lot=LOT | {"lot": "OLD", "density_g_cm3": "0.950"})
    started.mould("H2", lot="OLD")
    assert started.held() == {"H1", "H2"}


def test_hulls_held_before_their_departure_was_entered_close_as_history(started):
    started.mould("H1", temp_bow_c="270")
    with pytest.raises(Refused, match="became history after"):
        decide(started, "history", "H1")
    started.enter("departures", hull="H1", left_on="2026-04-01")
    assert started.status("H1") == "held"
    act(started, close_as_clerical, ["NC-0001"], "history", "From the old spreadsheets")
    assert (started.status("H1"), open_numbers(started)) == ("history", [])
    started.void("departures", "H1")
    assert started.status("H1") == "held"


def test_a_hull_that_stops_being_history_answers_for_its_failures(started):
    bring_in(started, "H1", temp_bow_c="270")
    with pytest.raises(Refused, match="Only a QA manager"):
        started.enter("settings", yard="yard", start_date="2026-05-01", reason="Wrong", by=ADMIN)
    started.enter("settings", yard="yard", start_date="2026-05-01", reason="Wrong")
    assert (started.status("H1"), recalled(started)) == ("held", {"H1"})


def test_only_a_qa_manager_brings_history_in(started):
    started.mould("H1")
    with pytest.raises(Forbidden):
        started.enter("departures", hull="H1", left_on="2026-04-01", by=ADMIN)


def test_an_instrument_found_out_of_tolerance_later_recalls_every_history_hull_that_it_measured(started):
    started.enter("instruments", instrument="SC-1", kind="scale")
    started.enter("calibrations", instrument="SC-1", calibrated_on="2026-01-01", valid_until="2026-12-31", found_ok="y")
    for hull in ("H1", "H2"):
        bring_in(started, hull, instruments="SC-1")
    started.enter("calibrations", instrument="SC-1", calibrated_on="2026-12-01", found_ok="no")
    assert recalled(started) == {"H1", "H2"}


def test_a_reported_fault_that_was_excused_as_history_holds_the_hull_again_once_it_is_not(started):
    started.mould("H1")
    act(started, raise_by_hand, title="A crack", description="In the transom", hulls=["H1"])
    started.enter("departures", hull="H1", left_on="2026-05-31")
    act(started, close_as_clerical, ["NC-0001"], "history", "Long gone")
    started.void("departures", "H1")
    assert (started.status("H1"), open_numbers(started)) == ("held", ["NC-0001"])


@pytest.mark.parametrize("reported", [True, False])
def test_a_builders_correction_does_not_bring_an_old_failed_lot_back_into_use(started, reported):
    old = LOT | {"lot": "OLD", "density_g_cm3": "0.949"}
    if reported:
        started.enter("lots", old)
        bring_in(started, "H1", lot="OLD")
        act(started, close_as_clerical, ["NC-0001"], "history", "Long gone")
    else:
        bring_in(started, "H1", lot="OLD", new_lot=old)
    started.enter("lots", lot="OLD", density_g_cm3="0.938", reason="Mistyped", by=BUILDER)
    started.mould("H2", lot="OLD")
    assert (started.status("H1"), started.status("H2")) == ("history", "incomplete")
