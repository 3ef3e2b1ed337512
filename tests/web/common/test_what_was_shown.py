"""No form saves or signs over what its user never saw, and nothing is signed by a clock that has gone backwards."""

import io
from datetime import timedelta

import pytest

from qms.core.errors import Refused
from qms.gate.recalls import recall_list
from qms.gate.release import amend
from qms.register.clock import confirm_clock
from qms.subjects.audits.sealing import seal_yard
from seeds.demo.story import PASSWORD
from tests.support.cast import ADMIN, BUILDER, LOT, NOW
from tests.support.deciding import act, correct, erase, release, spoil_lot
from tests.support.visitors import hidden


def opened(visitor, path):
    """Sends the form later, as it was shown now."""
    as_of = hidden(visitor.text(path), "as_of")
    return lambda **fields: visitor.post(path, as_of=as_of, **fields)


def test_a_stale_account_form_does_not_reopen_a_closed_account(bench, visit):
    admin, typed = visit(bench, "admin"), {"name": "Builder", "roles": "builder"}
    send = opened(admin, "/accounts/builder")
    admin.post("/accounts/builder", typed, disabled="yes")
    answer = send(**typed | {"name": "Renamed"})
    assert (answer.status_code, bench.get("accounts", "builder").disabled) == (422, True)
    assert 'name="disabled" value="yes" checked' in answer.text


def test_a_stale_form_does_not_put_back_what_was_erased_but_fills_an_untouched_blank(bench, visit):
    send = opened(visit(bench, "builder"), "/records/lots/P1/edit")
    erase(bench, "lots", "certificate", lot="P1")
    assert (send(certificate="COA-1").status_code, bench.get("lots", "P1").certificate) == (422, None)
    assert send(supplier="Supplier A").status_code == 303


@pytest.mark.parametrize(
    ("meanwhile", "signed"),
    [
        (lambda bench: correct(bench, "H1", by=BUILDER, temp_bow_c="252"), False),
        (lambda bench: spoil_lot(bench, density="0.939"), False),
        (lambda bench: bench.enter("recipes", recipe="R360-A", temp_bow_c="252", reason="Revised"), False),
        (lambda bench: bench.mould("H2"), True),
        (lambda bench: bench.enter("lots", LOT | {"lot": "P2"}), True),
    ],
)
def test_a_signature_covers_no_value_that_changed_while_its_page_was_open(bench, visit, meanwhile, signed):
    bench.mould("H1")
    qa, typed = visit(bench, "qa"), {"hulls": "H1", "customer": "Customer 1", "password": PASSWORD}
    send = opened(qa, "/release")
    meanwhile(bench)
    answer = send(**typed)
    assert (bench.status("H1") == "released") == signed
    if not signed:
        qa.post("/release", typed, as_of=hidden(answer.text, "as_of"))
        assert bench.status("H1") == "released"


@pytest.mark.parametrize("meanwhile", [lambda bench: spoil_lot(bench, density="0.96"), lambda bench: bench.mould("H2")])
def test_nobody_decides_on_values_or_hulls_that_they_have_not_seen(bench, visit, meanwhile):
    bench.mould("H1")
    spoil_lot(bench)
    send = opened(visit(bench, "qa"), "/records/nonconformities/NC-0001/decide?action=scrap")
    meanwhile(bench)
    assert "while this page was open" in send(scope="all", grounds="Too dense").text
    assert bench.status("H1") == "held"


def test_a_clock_that_is_set_back_is_on_every_page_and_stops_signing_until_it_is_right(bench, visit):
    qa = visit(bench, "qa")
    bench.mould("H1")
    bench.yard.clock.now = NOW - timedelta(days=1)
    bench.mould("H2")
    assert all("Nothing can be signed" in qa.text(path) for path in ("/", "/hulls", "/log"))
    for signing in (lambda: release(bench, "H1"), lambda: act(bench, seal_yard)):
        with pytest.raises(Refused, match="server's clock"):
            signing()
    bench.yard.clock.now = NOW
    release(bench, "H1")
    assert "H2" in visit(bench, "admin").text("/clock")


def test_a_clock_that_once_ran_ahead_does_not_lock_the_yard(bench, visit):
    admin = visit(bench, "admin")
    bench.yard.clock.now = NOW + timedelta(days=900)
    bench.mould("H1")
    bench.mould("AHEAD", moulded_at="2029-01-01 08:00")
    bench.yard.clock.now = NOW
    assert "Nothing can be signed" in admin.text("/")
    assert admin.post("/clock", comment="The year was wrong").status_code == 303
    release(bench, "H1")
    with pytest.raises(Refused, match="before being built"):
        release(bench, "AHEAD")
    assert ("Nothing can be signed" in admin.text("/"), bench.faults()) == (False, [])


def test_a_step_of_a_few_minutes_is_no_setback(bench):
    bench.mould("H1")
    bench.yard.clock.now = NOW - timedelta(hours=1)
    release(bench, "H1")
    with pytest.raises(Refused, match="has not gone backwards"):
        act(bench, confirm_clock, "Nothing", by=ADMIN)


def test_the_customer_that_was_written_last_reaches_the_recall_list(bench):
    bench.mould("H1")
    release(bench, "H1")
    bench.enter("departures", hull="H1", left_on="2026-12-15", customer="Dealer 1")
    spoil_lot(bench)
    assert act(bench, recall_list)[0].customer == "Dealer 1"
    act(bench, amend, "H1", "Customer 2", "", "The wrong customer")
    assert act(bench, recall_list)[0].customer == "Customer 2"


def test_a_fault_on_a_lot_offers_to_hold_the_other_deliveries_of_its_batch(bench, visit):
    batch = {"supplier": "Supplier A", "supplier_lot": "B-7"}
    bench.enter("lots", {"lot": "P1"} | batch, LOT | batch | {"lot": "SAME", "supplier_lot": "b-7"})
    bench.enter("lots", LOT | batch | {"lot": "FOREIGN", "supplier": "Supplier B"})
    bench.mould("H1", lot="SAME")
    spoil_lot(bench)
    qa, page = visit(bench, "qa"), "/records/nonconformities/NC-0001"
    assert ("SAME" in qa.text(page), "FOREIGN" in qa.text(page)) == (True, False)
    assert qa.post(f"{page}/batch", lots="FOREIGN").status_code == 422
    qa.post(f"{page}/batch", lots="SAME")
    assert bench.held() == {"H1"}


def test_an_attachment_keeps_the_name_under_which_it_was_uploaded_to_that_record(bench, visit):
    bench.enter("lots", LOT | {"lot": "P2"})
    builder = visit(bench, "builder")
    for lot in ("P1", "P2"):
        builder.post(f"/records/lots/{lot}/edit", {"upload:certificate_file": (io.BytesIO(b"Same"), f"for-{lot}.pdf")})
    first, second = (builder.text(f"/records/lots/{lot}") for lot in ("P1", "P2"))
    assert ["for-P1.pdf" in first, "for-P2.pdf" in first, "for-P1.pdf" in second, "for-P2.pdf" in second] == [
        True,
        False,
        False,
        True,
    ]
    digest = bench.get("lots", "P2").certificate_file
    assert "for-P2.pdf" in builder.get(f"/files/{digest}?kind=lots&key=P2").headers["Content-Disposition"]
