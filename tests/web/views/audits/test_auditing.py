import hashlib
import io
import re
from datetime import timedelta

import pytest

from qms.core.errors import Forbidden
from qms.ledger.entries import Entry
from qms.subjects.audits import services
from tests.support.cast import AUDITOR, MOULDING, NOW, QA

INVITE = {"username": "surveyor", "name": "Surveyor 1", "expires_on": "2026-12-16"}
PASSWORD = {"password": "known to me alone", "password_again": "known to me alone"}
DRAW = {"first_day": "2026-01-01", "last_day": "2026-12-15", "size": "3", "seed": "gull 9"}


@pytest.fixture
def link(bench, visit):
    qa = visit(bench, "qa")
    qa.post("/invitations", INVITE)
    return re.search(r"/invitation/[\w-]+", qa.text("/invitations"))[0]


def test_an_invitation_works_once_and_ends_after_its_last_day(bench, visit, link):
    surveyor = visit(bench)
    surveyor.post(link, PASSWORD)
    assert (surveyor.get("/hulls").status_code, visit(bench).get(link).status_code) == (200, 404)
    bench.yard.clock.now = NOW + timedelta(days=1)
    assert surveyor.get("/hulls").status_code == 200
    bench.yard.clock.now = NOW + timedelta(days=2)
    assert surveyor.get("/hulls").status_code == 302


def test_a_withdrawn_invitation_stops_at_once(bench, visit, link):
    visit(bench, "qa").post("/invitations/surveyor/withdraw")
    assert visit(bench).get(link).status_code == 404


def test_an_unused_invitation_ends_when_the_account_gets_a_password(bench, visit, link):
    assert visit(bench, "admin").post("/accounts/surveyor", INVITE | PASSWORD, roles="auditor").status_code == 303
    assert visit(bench).get(link).status_code == 404


def test_a_visitor_has_no_ticket_and_stores_no_file(bench, visit, link):
    before = bench.all(Entry)
    for extra in ({"ticket": "old"}, {"upload:photos": (io.BytesIO(b"text"), "note.txt")}):
        assert visit(bench).post(link, PASSWORD | extra).status_code == 422
    assert bench.all(Entry) == before


def test_an_invitation_cannot_take_over_or_close_another_account(bench, visit):
    qa = visit(bench, "qa")
    assert qa.post("/invitations", INVITE | {"username": "admin"}).status_code == 422
    assert qa.post("/invitations/admin/withdraw").status_code == 404


def test_the_draw_can_be_repeated_by_hand_and_names_voided_hulls(bench, visit):
    bench.enter("mouldings", *(MOULDING | {"hull": f"H{n}"} for n in range(12)))
    bench.void("mouldings", "H5")
    auditor = visit(bench, "auditor")
    auditor.post("/new/spot-check", DRAW)
    hulls = auditor.text("/spot-checks/SC-0001/hulls.txt").split()
    check = bench.get("spot-checks", "SC-0001")
    assert check.drawn == sorted(hulls, key=lambda hull: hashlib.sha256(f"gull 9:{hull}".encode()).hexdigest())[:3]
    assert (len(hulls), check.voided) == (11, ["H5"])


def test_only_its_own_auditor_writes_in_a_spot_check(bench):
    bench.mould("H1")
    with bench.yard.write(AUDITOR) as tx:
        services.draw_hulls(tx, "first", DRAW)
    for actor, username in ((AUDITOR, "second"), (QA, "first")):
        with pytest.raises(Forbidden), bench.yard.write(actor) as tx:
            services.mark_hull(tx, username, "SC-0001", "H1", "sound", "")


def test_a_record_is_shown_as_it_stood_with_the_changes_since(bench, visit):
    bench.mould("H1", powder_kg="100.5")
    bench.yard.clock.now = NOW + timedelta(days=2)
    bench.enter("mouldings", hull="H1", powder_kg="101.5", reason="Misread the scale")
    auditor = visit(bench, "auditor")
    then, since = auditor.text("/records/hulls/H1/as-it-stood?on=2026-12-16").split('class="history"')
    assert ("100.5" in then, "101.5" in then, "Misread the scale" in since) == (True, False, True)
    assert "not on record on that day" in auditor.text("/records/mouldings/H1/as-it-stood?on=2026-12-14")
    assert "<del>100.5" in auditor.text("/ledger?action=correct")


def test_an_entry_made_more_than_a_week_after_the_work_says_so(bench, visit):
    bench.mould("in time", moulded_at="2026-12-08 08:00")
    bench.mould("late", moulded_at="2026-12-07 08:00")
    auditor = visit(bench, "auditor")
    assert "days after the work" not in auditor.text("/hulls/in time")
    assert "8 days after the work" in auditor.text("/hulls/late")


def test_the_rules_in_force_are_listed_with_their_limits_and_readings(bench, visit):
    page = visit(bench, "auditor").text("/rules")
    assert all(
        text in page for text in ("moulding.temperature", "tolerance_c = 5", "MDPE.max = 0.945", "is read as ±5")
    )
