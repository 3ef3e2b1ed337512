import pytest

from qms.core.errors import Refused
from qms.gate.agenda import agenda
from qms.gate.nonconformities import close, close_as_clerical, raise_by_hand, record_cause, reopen
from tests.support.cast import AUDITOR
from tests.support.deciding import act, correct, decide, finish, open_numbers, spoil_lot, stage

ACTION = {"nonconformity": "NC-0001", "action": "Mend the oven", "owner": "Maintenance", "due_on": "2026-12-14"}
CHECKED = {"done_on": "2026-12-10", "checked_on": "2026-12-15"}


def test_closing_needs_a_disposition_a_cause_and_an_action_that_worked(bench):
    bench.mould("H1", temp_bow_c="257")
    steps = [
        ("wait for a decision", lambda: decide(bench, "scrap", "H1")),
        ("cause is not recorded", lambda: act(bench, record_cause, "NC-0001", "A worn burner")),
        ("needs a corrective action", lambda: bench.enter("corrective-actions", ACTION)),
        ("CA-0001 is not done", lambda: bench.enter("corrective-actions", number="CA-0001", done_on="2026-12-10")),
        ("not been checked", lambda: bench.enter("corrective-actions", number="CA-0001", effective="no", **CHECKED)),
        ("another is needed", lambda: bench.enter("corrective-actions", ACTION | CHECKED | {"effective": "yes"})),
    ]
    for lack, supply in steps:
        with pytest.raises(Refused, match=lack):
            act(bench, close, ["NC-0001"])
        supply()
    act(bench, close, ["NC-0001"])
    with pytest.raises(Refused, match="Reopen it first"):
        bench.void("corrective-actions", "CA-0002")
    act(bench, reopen, "NC-0001", "It happened again")
    assert (open_numbers(bench), bench.faults()) == (["NC-0001"], [])


def test_entry_errors_close_in_one_step_all_or_none(bench):
    for hull in ("H1", "H2"):
        bench.mould(hull, temp_bow_c="521")
    correct(bench, "H1", temp_bow_c="251")
    with pytest.raises(Refused, match="NC-0002 still stands"):
        act(bench, close_as_clerical, open_numbers(bench), "entry-error", "Digits swapped")
    assert bench.held() == {"H1", "H2"}
    correct(bench, "H2", temp_bow_c="251")
    with pytest.raises(Refused, match="Only an entry error"):
        act(bench, close_as_clerical, open_numbers(bench), "use-as-is", "Looks fine")
    act(bench, close_as_clerical, open_numbers(bench), "entry-error", "Digits swapped")
    assert (bench.held(), open_numbers(bench)) == (set(), [])


def test_a_failed_lot_with_no_hulls_still_needs_a_disposition(bench):
    spoil_lot(bench)
    with pytest.raises(Refused, match="still stands"):
        decide(bench, "entry-error", scope="subject")
    assert stage(bench) == "disposition"
    decide(bench, "return", scope="subject")
    finish(bench)
    bench.mould("H1")
    assert (bench.status("H1"), open_numbers(bench)) == ("held", ["NC-0002"])


def test_an_audit_finding_needs_a_cause_but_no_disposition(bench):
    act(bench, raise_by_hand, title="No training records", description="", source="audit", by=AUDITOR)
    assert stage(bench) == "cause"
    finish(bench)
    assert stage(bench) == "closed"


@pytest.mark.parametrize(("due", "message"), [("2026-12-14", "was due"), ("2026-12-15", "is due")])
def test_an_action_is_overdue_the_day_after_it_was_due(bench, due, message):
    spoil_lot(bench)
    bench.enter("corrective-actions", ACTION | {"due_on": due})
    assert f"Corrective action CA-0001 (Maintenance) {message} on {due}" in [str(t.text) for t in act(bench, agenda)]
