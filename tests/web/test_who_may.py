"""Walks every route as each role and as nobody."""

import re

import pytest

from qms.core.roles import Role
from qms.ledger.entries import Entry
from qms.storage.kinds import kinds
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.services import actor_for
from qms.subjects.accounts.tokens import issue
from tests.support.visitors import make_app
from tests.web.who_may import WHO_MAY

TABLE = {route: set(who.split()) for who, routes in WHO_MAY.items() for route in routes.split()}
VALUES = {"kind_name": "lots", "field": "type"}


def routes(app):
    """The method, the table's name for the route, and a URL that leads to it."""
    for rule in app.url_map.iter_rules():
        path = re.sub(r"<[^<>]*:", "<", rule.rule)
        url = re.sub(r"<(\w+)>", lambda match: VALUES.get(match[1], "X"), path)
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
            yield method, method + path if method + path in TABLE else path, url


def bearer(bench, role):
    asked = {"name": "Test", "account": role, "role": role}
    with bench.yard.read() as tx:
        account = tx.get_or_raise(Account, role)
    with bench.yard.write(actor_for(account)) as tx:
        return {"Authorization": f"Bearer {issue(tx, role, asked)}"}


def test_the_table_has_every_route_and_no_other(bench):
    assert {name for _method, name, _url in routes(make_app(bench))} == set(TABLE)


@pytest.mark.parametrize("role", [None, *(role.value for role in Role)])
def test_each_route_lets_in_just_those_that_the_table_names(bench, visit, role):
    visitor, wrong = visit(bench, role), []
    headers = bearer(bench, role) if role else {}
    sent = {"csrf_token": visitor.get("/session").json["csrf_token"]}
    before = bench.all(Entry)
    for method, name, url in sorted(routes(bench.app), key=lambda route: route[1] == "/sign-out"):
        response = visitor.client.open(url, method=method, data=sent if method != "GET" else None, headers=headers)
        # Once a yard has an administrator, /setup leads everybody there.
        to_sign_in = response.status_code == 302 and response.location.startswith("/sign-in") and url != "/setup"
        let_in = not to_sign_in and response.status_code not in (401, 403)
        if let_in != bool(TABLE.get(name, set()) & {"anyone", role}) or response.status_code >= 500:
            wrong.append((method, url, response.status_code))
    assert wrong == []
    assert bench.all(Entry) == before


def test_every_form_needs_its_token(bench, visit):
    clients = {role.value: visit(bench, role.value).client for role in Role}
    clients["anyone"] = visit(bench).client
    posts = [(url, clients[min(TABLE[name])]) for method, name, url in routes(bench.app) if method == "POST"]
    taken = [url for url, client in posts if "from an earlier sign-in" not in client.post(url).text]
    assert [url for url in taken if not url.startswith("/api/")] == []


def test_no_kind_takes_an_auditors_entry_and_decisions_take_nobodys():
    assert [name for name, kind in kinds().items() if Role.AUDITOR in kind.writers] == []
    decisions = ["releases", "dispositions", "holds", "nonconformities", "reinspections", "accounts", "spot-checks"]
    assert [name for name in decisions if kinds()[name].writers] == []
