import re
from contextlib import closing

import pytest

from seeds.demo.story import PASSWORD
from tests.support.commands import run
from tests.support.processes import Server, needs_posix
from tests.support.visitors import hidden, make_app
from web.proxy import serve_as

PUBLIC = "https://yard.example:8443"


def test_behind_https_cookies_are_secure_and_links_and_labels_carry_the_public_address(bench):
    serve_as(app := make_app(bench), PUBLIC)
    client = app.test_client()

    def post(path, **fields):
        token = hidden(client.get(path).text, "csrf_token")
        return client.post(path, data={"csrf_token": token, **fields}, headers={"Referer": PUBLIC + path})

    signed_in = post("/sign-in", username="qa", password=PASSWORD)
    cookies = signed_in.headers.getlist("Set-Cookie")
    assert (signed_in.status_code, len(cookies)) == (303, 2)
    assert all("; Secure" in cookie and "; HttpOnly" in cookie for cookie in cookies)
    assert "max-age" in signed_in.headers["Strict-Transport-Security"]
    assert post("/invitations", username="visitor", name="Visitor", expires_on="2026-12-31").status_code == 303
    forged = {"X-Forwarded-Host": "other.example", "X-Forwarded-Proto": "http"}
    assert re.search(rf">{PUBLIC}/invitation/", client.get("/invitations", headers=forged).text)
    assert f"opens the record at {PUBLIC}/" in client.get("/labels").text


@pytest.mark.slow
@needs_posix
@pytest.mark.parametrize(("options", "secure"), [(["--public-url", PUBLIC], True), ([], False)])
def test_only_the_option_makes_the_server_take_itself_to_be_behind_https(empty, options, secure):
    with closing(Server(empty, *options)) as server:
        response = server.ask("GET", "/sign-in", **{"X-Forwarded-Proto": "https"})
    assert ("; Secure" in response.getheader("Set-Cookie")) is secure


@pytest.mark.parametrize("url", ["yard.example", "https://yard.example/hullbook", "ftp://yard.example", "https://"])
def test_a_public_address_has_a_scheme_and_no_path(tmp_path, url):
    result = run(tmp_path, "serve", "--public-url", url)
    assert (result.exit_code, "no path" in result.stderr) == (2, True)
