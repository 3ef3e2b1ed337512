import pytest

from qms.yard import tokens
from tests.cast import ADMIN
from tests.visitors import make_app


@pytest.fixture
def program():
    """`program(bench, "builder")` gives a client that sends a new token of that role."""

    def make(bench, role):
        client = make_app(bench).test_client()
        with bench.yard.write(ADMIN) as book:
            client.token = tokens.issue(book, "admin", {"name": "Oven 1", "account": role, "role": role})
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {client.token}"
        return client

    return make
