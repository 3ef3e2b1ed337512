"""A decision on a hull covers the hull as it was then, and a hold follows a code in any spelling."""

import pytest

from qms.core.errors import Refused
from qms.gate.nonconformities import raise_by_hand
from qms.gate.renaming import rename
from tests.support.cast import ADMIN, LOT
from tests.support.deciding import act, concede, correct, decide, inspect, recalled, release, spoil_lot


def report(bench, *hulls, subject=None):
    act(bench, raise_by_hand, title="Wet", description="Seen", hulls=hulls, subject=subject, against_class=False)


@pytest.mark.parametrize("respelt", ["m-2", "M–2"])
def test_a_voided_hull_that_is_held_cannot_come_back_in_another_spelling(bench, respelt):
    bench.mould("M-2")
    report(bench, "M-2")
    bench.void("mouldings", "M-2")
    with pytest.raises(Refused, match="looks the same as “M-2”"):
        bench.mould(respelt)


def test_a_voided_lot_that_was_reported_cannot_come_back_in_another_spelling(bench):
    bench.enter("lots", LOT | {"lot": "B-1"})
    report(bench, subject=("lots", "B-1"))
    bench.void("lots", "B-1")
    with pytest.raises(Refused, match="looks the same as “B-1”"):
        bench.enter("lots", LOT | {"lot": "b-1"})


def test_a_voided_code_that_nothing_names_can_be_spelt_anew(bench):
    bench.mould("m-2")
    bench.void("mouldings", "m-2")
    bench.mould("M-2")
    assert bench.status("M-2") == "ready"


@pytest.mark.parametrize("renamed", [False, True])
def test_a_hull_that_is_corrected_back_to_a_reported_lot_is_held_again(bench, renamed):
    bench.enter("lots", LOT | {"lot": "A"})
    bench.mould("H1", lot="A")
    bench.mould("H2", lot="A")
    report(bench, subject=("lots", "A"))
    correct(bench, "H1", lot="P1")
    decide(bench, "entry-error", "H1")
    decide(bench, "use-as-is", "H2")
    lot = act(bench, rename, "lots", "A", "B", "Mistyped") if renamed else "A"
    assert bench.held() == set()
    correct(bench, "H1", lot=lot)
    correct(bench, "H2", notes="Looked at again")
    assert bench.held() == {"H1"}


def test_a_repaired_fault_that_was_cleared_and_comes_back_is_a_recall(bench):
    bench.mould("H1", surface_ok="no")
    decide(bench, "repair", "H1")
    inspect(bench, "H1", "yes")
    correct(bench, "H1", surface_ok="yes")
    release(bench, "H1")
    correct(bench, "H1", surface_ok="no")
    assert recalled(bench) == {"H1"}


def test_filling_a_blank_on_an_instrument_that_failed_waits_for_review(bench):
    bench.enter("instruments", instrument="S1", kind="scale")
    bench.enter("calibrations", instrument="S1", calibrated_on="2026-03-10", valid_until="2027-01-01", found_ok="no")
    bench.enter("instruments", instrument="S1", in_service_from="2026-03-09", by=ADMIN)
    assert bench.waiting() == {"S1"}


def test_entering_a_departure_again_does_not_excuse_a_later_failure_as_history(bench):
    bench.enter("settings", yard="yard", start_date="2026-06-01")
    bench.mould("H1")
    bench.enter("departures", hull="H1", left_on="2026-04-01")
    report(bench, "H1")
    bench.void("departures", "H1")
    bench.enter("departures", hull="H1", left_on="2026-04-01", reason="Again")
    with pytest.raises(Refused, match="only for hulls that became history after"):
        decide(bench, "history", "H1")


def test_a_fault_that_was_reported_on_the_wrong_lot_can_be_ended_for_later_hulls_too(bench, visit):
    bench.mould("H1")
    report(bench, subject=("lots", "P1"))
    qa, page = visit(bench, "qa"), "/records/nonconformities/NC-0001/decide?action=entry-error"
    assert 'value="subject"' in qa.text(page)
    qa.post(page, action="entry-error", scope="subject", grounds="It was another lot")
    bench.mould("H2")
    assert (bench.status("H1"), bench.status("H2")) == ("ready", "ready")


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"powder_kg": "95.5", "powder_2_kg": "4.5"}, "ready"),
        ({"powder_kg": "5", "powder_2_kg": "95"}, "held"),
        ({"lot_3": "P1", "powder_3_kg": "1", "powder_2_kg": "4"}, "held"),
    ],
)
def test_a_concession_on_a_hull_covers_no_more_of_a_failed_lot_than_it_had(bench, change, status):
    bench.enter("lots", LOT | {"lot": "GOOD"})
    bench.mould("H1", lot="GOOD", powder_kg="95", lot_2="P1", powder_2_kg="5")
    spoil_lot(bench)
    concede(bench, "H1")
    correct(bench, "H1", **change)
    assert bench.status("H1") == status
