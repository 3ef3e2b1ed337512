"""HTTP clients that use the application as a browser does."""

import re

from qms.admin.yards import PRODUCT
from qms.core.roles import ROLE_NAMES, Role
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.services import add_account
from seeds.demo.story import PASSWORD
from web.app import create_app


def make_app(bench):
    """The bench's application, with an account named after each role."""
    if not hasattr(bench, "app"):
        with bench.yard.write(PRODUCT) as tx:
            for role in Role:
                if tx.get(Account, role.value) is None:
                    add_account(
                        tx, {"username": role.value, "name": ROLE_NAMES[role].english, "roles": [role]}, PASSWORD
                    )
        bench.app = create_app(bench.yard)
        bench.app.testing = True
    return bench.app


class Visitor:
    def __init__(self, app, role=None):
        self.client = app.test_client()
        self._token = None
        if role:
            assert self.post("/sign-in", username=role, password=PASSWORD).status_code == 303
            self._token = None

    def get(self, path, **options):
        return self.client.get(path, **options)

    def text(self, path):
        response = self.get(path, follow_redirects=True)
        assert response.status_code == 200, response.text
        return response.text

    def post(self, path, data=None, /, **fields):
        self._token = self._token or hidden(self.text("/sign-in"), "csrf_token")
        return self.client.post(path, data={"csrf_token": self._token, **(data or {}), **fields})


def hidden(html, name):
    return re.search(rf'name="{name}" value="([^"]*)"', html)[1]
