import pytest

from qms.storage.history import history
from qms.subjects.accounts.services import add_account, authenticate
from tests.support.cast import ADMIN
from tests.support.commands import run
from tests.support.deciding import act

OLD, NEW = "the old password", "a new password"


@pytest.fixture
def yard(bench):
    for role in ("admin", "qa"):
        act(bench, add_account, {"username": role, "name": role, "roles": [role]}, OLD, by=ADMIN)
    return bench


def signs_in(bench, username, password):
    with bench.yard.read() as tx:
        return authenticate(tx, username, password) is not None


def test_an_administrator_gets_back_in_and_the_ledger_says_how(yard):
    assert run(yard.folder, "password", "Admin", typed=f"{NEW}\n{NEW}\n").exit_code == 0
    assert (signs_in(yard, "admin", NEW), signs_in(yard, "admin", OLD)) == (True, False)
    with yard.yard.read() as tx:
        latest = history(tx, "accounts", ["admin"])[0].entry
    assert (latest.who.startswith("command line"), latest.reason, NEW in latest.content) == (
        True,
        "New password",
        False,
    )


@pytest.mark.parametrize(
    ("username", "password", "message"), [("qa", NEW, "The yard has: admin"), ("admin", "short", "at least 10")]
)
def test_it_sets_no_other_password_and_no_short_one(yard, username, password, message):
    result = run(yard.folder, "password", username, typed=f"{password}\n{password}\n")
    assert (result.exit_code, message in result.stderr, signs_in(yard, username, OLD)) == (1, True, True)
