import io
from datetime import timedelta
from urllib.parse import urlencode

import pytest

from qms.admin.yards import PRODUCT
from qms.core.paths import record_path
from qms.ledger.entries import Entry
from qms.subjects.accounts.services import new_setup_code
from seeds.demo.story import PASSWORD
from tests.support.cast import LOT, MOULDING
from tests.support.visitors import Visitor, hidden
from web.app import create_app

NEW = {"username": "Owner", "name": "Yard owner", "password": "long enough pass", "password_again": "long enough pass"}


def test_the_first_administrator_needs_the_one_time_code(empty):
    with empty.yard.write(PRODUCT) as tx:
        code = new_setup_code(tx)
    first, second = Visitor(create_app(empty.yard)), Visitor(create_app(empty.yard))
    assert first.post("/setup", NEW, code="AAAA-AAAA-AAAA").status_code == 422
    assert first.post("/setup", NEW, code=code).status_code == 303
    assert "Set up the yard" in first.text("/")
    second.post("/setup", NEW | {"username": "other"}, code=code)
    assert empty.get("accounts", "other") is None
    assert not [entry for entry in empty.all(Entry) if "argon2" in entry.content or code in entry.content]


def test_only_the_demo_offers_one_click_sign_in(bench, visit):
    assert visit(bench).post("/sign-in/demo/qa").status_code == 404
    visitor = Visitor(create_app(bench.yard, demo=True))
    assert visitor.post("/sign-in/demo/qa").status_code == 303
    assert visitor.get("/hulls").status_code == 200


def test_a_wrong_password_does_not_sign_in(bench, visit):
    visitor = visit(bench)
    assert visitor.post("/sign-in", username="qa", password="wrong").status_code == 422
    assert visitor.get("/hulls").status_code == 302


@pytest.mark.parametrize(
    "target", ["//elsewhere.invalid", "https://elsewhere.invalid", "/\\elsewhere.invalid", "/\t/x"]
)
def test_no_form_leads_off_the_site(bench, visit, target):
    onward, qa = urlencode({"next": target}), visit(bench, "qa")
    assert visit(bench).post(f"/sign-in?{onward}", username="qa", password=PASSWORD).location == "/"
    assert qa.post("/language", language="en", next=target).location == "/"
    assert qa.post(f"/new/records/lots?{onward}", LOT | {"lot": "P2"}).location == "/records/lots/P2"
    assert qa.post(f"/new/climate-reading?{onward}", workshop="Shop", humidity_pct="60").location == "/records/climate"


@pytest.mark.parametrize("code", ["P1#2", "P1?", "P%31"])
def test_a_label_scanned_before_signing_in_leads_to_its_own_record(bench, visit, code):
    bench.enter("lots", LOT | {"lot": code})
    visitor, path = visit(bench), record_path("lots", code)
    assert visitor.post(visitor.get(path).location, username="qa", password=PASSWORD).location == path


def test_signing_in_does_not_lead_back_to_a_button(bench, visit):
    assert visit(bench).post("/sign-out").location == "/sign-in"


def test_only_staff_can_store_a_file_through_a_form(bench, visit):
    auditor, before = visit(bench, "auditor"), bench.all(Entry)
    sent = NEW | {"old_password": PASSWORD, "upload:photos": (io.BytesIO(b"text"), "note.txt")}
    assert (auditor.post("/password", sent).status_code, bench.all(Entry)) == (422, before)


def test_too_many_wrong_passwords_at_a_signature_keep_what_was_typed(bench, visit):
    bench.mould("H1")
    qa = visit(bench, "qa")
    pages = [qa.post("/release", hulls="H1", customer="Harbour office", password="wrong").text for _try in range(6)]
    assert ("Try again in 30 seconds" in pages[-1], 'value="Harbour office"' in pages[-1]) == (True, True)


def test_a_disabled_account_stops_working_at_once(bench, visit):
    builder = visit(bench, "builder")
    visit(bench, "admin").post("/accounts/builder", name="Builder", roles="builder", disabled="yes")
    assert builder.get("/hulls").status_code == 302


def test_a_new_password_ends_other_sessions(bench, visit):
    here, there = visit(bench, "qa"), visit(bench, "qa")
    here.post("/password", NEW, old_password=PASSWORD)
    assert (here.get("/hulls").status_code, there.get("/hulls").status_code) == (200, 302)


def test_the_last_administrator_cannot_be_removed(bench, visit):
    response = visit(bench, "admin").post("/accounts/admin", name="Administrator", roles="qa")
    assert "must keep one administrator" in response.text


def test_sign_in_waits_after_five_wrong_passwords(bench, visit):
    visitor = visit(bench)
    for _try in range(5):
        visitor.post("/sign-in", username="qa", password="wrong")
    assert "Try again in 30 seconds" in visitor.post("/sign-in", username="qa", password=PASSWORD).text
    bench.yard.clock.now += timedelta(seconds=30)
    assert visitor.post("/sign-in", username="qa", password=PASSWORD).status_code == 303


def test_a_pin_works_only_on_a_known_device_and_until_it_is_guessed_at(bench, visit):
    def by_pin(visitor, pin):
        sent = {"username": "builder", "pin_password": pin, "csrf_token": visitor.get("/session").json["csrf_token"]}
        return visitor.client.post("/sign-in", data=sent).status_code

    tablet = visit(bench, "builder")
    tablet.post("/pin", old_password=PASSWORD, new_password_pin="4821")
    tablet.post("/sign-out")
    assert (by_pin(visit(bench), "4821"), by_pin(tablet, "4821")) == (422, 303)
    for wrong_tries, answer in ((4, 303), (5, 422)):
        assert {by_pin(tablet, "0000") for _try in range(wrong_tries)} == {422}
        assert by_pin(tablet, "4821") == answer


def test_a_ticket_names_an_author_for_its_own_form_only_and_lends_no_rights(bench, visit):
    ticket, builder = hidden(visit(bench, "qa").text("/log?mould=M1"), "ticket"), visit(bench, "builder")
    assert "cannot confirm who" in builder.post("/new/records/lots", LOT | {"lot": "P2"}, ticket=ticket).text
    assert "cannot confirm who" in builder.post("/log?mould=M1", MOULDING, hull="H1", ticket=ticket[:-4]).text
    assert builder.post("/log?mould=M1", MOULDING, hull="H1", ticket=ticket).status_code == 303
    assert bench.all(Entry)[-1].who == "QA manager (qa), sent by Builder (builder)"
