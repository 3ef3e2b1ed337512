import hashlib
import re
from datetime import timedelta

import pytest

from qms.ledger.entries import Entry
from qms.subjects.accounts.records import Account, Token
from tests.support.cast import ADMIN, NOW

URL = "/api/v1/hulls"


def issue(visitor, **cells):
    found = re.search(r'id="token">([^<]+)', visitor.post("/tokens", name="Scale", **cells).text)
    return found and {"Authorization": f"Bearer {found[1]}"}


def test_a_token_works_until_it_is_revoked(bench, visit):
    visitor = visit(bench, "builder")
    header = issue(visitor, role="builder")
    assert visitor.get(URL, headers=header).status_code == 200
    assert "hb_" not in visitor.text("/tokens")
    visitor.post("/tokens/TK-0001/revoke")
    assert visitor.get(URL, headers=header).status_code == 401
    assert bench.faults() == []


def test_a_signed_in_browser_is_not_enough_and_a_token_opens_no_page(bench, visit, program):
    response = visit(bench, "qa").get(URL)
    assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert program(bench, "qa").get("/hulls").status_code == 302


def test_the_token_is_stored_nowhere_and_its_hash_not_in_the_ledger(bench, program):
    token = program(bench, "qa").token
    assert not any(token.encode() in path.read_bytes() for path in bench.folder.iterdir() if path.is_file())
    assert not any(hashlib.sha256(token.encode()).hexdigest() in entry.content for entry in bench.all(Entry))


@pytest.mark.parametrize("change", [{"disabled": True}, {"roles": ["builder"]}, {"expires_on": "2026-12-14"}])
def test_a_token_stops_with_its_account(bench, program, change):
    client = program(bench, "qa")
    assert client.get(URL).status_code == 200
    with bench.yard.write(ADMIN) as tx:
        tx.put(Account, "Left", username="qa", **change)
    assert client.get(URL).status_code == 401


def test_a_token_works_through_its_last_day(bench, visit):
    visitor = visit(bench, "builder")
    header = issue(visitor, role="builder", expires_on="2026-12-15")
    assert visitor.get(URL, headers=header).status_code == 200
    bench.yard.clock.now = NOW + timedelta(days=1)
    assert visitor.get(URL, headers=header).status_code == 401


def test_only_an_administrator_handles_the_tokens_of_others(bench, visit):
    builder, admin = visit(bench, "builder"), visit(bench, "admin")
    assert issue(builder, role="qa") is None
    assert issue(builder, role="qa", account="qa") is None
    assert bench.all(Token) == []
    header = issue(admin, role="qa", account="qa")
    assert "TK-0001" not in builder.text("/tokens")
    builder.post("/tokens/TK-0001/revoke")
    assert admin.get(URL, headers=header).status_code == 200
