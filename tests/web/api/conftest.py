import pytest

from qms.subjects.accounts import tokens
from tests.support.cast import ADMIN
from tests.support.visitors import make_app


@pytest.fixture
def program():
    """`program(bench, "builder")` gives a client that sends a new token of that role."""

    def make(bench, role):
        client = make_app(bench).test_client()
        with bench.yard.write(ADMIN) as tx:
            client.token = tokens.issue(tx, "admin", {"name": "Oven 1", "account": role, "role": role})
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {client.token}"
        return client

    return make
