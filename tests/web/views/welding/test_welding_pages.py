"""The weld form, the signature and the welder matrix."""

import html

import pytest

from seeds.demo.story import PASSWORD
from tests.support import welding
from tests.support.visitors import hidden
from tests.support.welding import CERTIFICATE, WELD, weld

FORM = "/new/weld?hull=H1"


@pytest.fixture
def shop(empty):
    return welding.set_up(empty)


def test_an_unqualified_weld_is_saved_only_after_its_own_warning(shop, visit):
    builder, typed = visit(shop, "builder"), WELD | {"weld": "J1", "thickness_mm": "21"}
    warned = html.unescape(hidden(builder.post(FORM, typed).text, "warned"))
    assert "covers 3 to 20 mm, not 21 mm" in warned
    assert "Not saved yet" in builder.post(FORM, typed | {"welder": "W-99"}, warned=warned).text
    assert shop.get("welds", "J1") is None
    assert builder.post(FORM, typed, warned=warned).status_code == 303
    assert shop.status("H1") == "held"


def test_the_form_warns_of_a_break_that_the_weld_itself_would_show(shop, visit):
    page = visit(shop, "builder").post(FORM, WELD | {"weld": "J1", "welded_at": "2026-07-11 09:00"}).text
    assert "no weld or confirmation under Q1 between 2026-01-10 and 2026-07-11" in page


def test_what_cannot_be_true_is_refused_and_kept_in_the_form(shop, visit):
    response = visit(shop, "builder").post(FORM, WELD | {"weld": "J1", "thickness_mm": "thick", "welded_at": "x"})
    assert response.status_code == 422
    assert "“thick” is not a number" in response.text
    assert 'value="275"' in response.text


def test_signing_needs_the_password_and_a_word_on_the_surface(shop, visit):
    weld(shop, "J1")
    builder, path = visit(shop, "builder"), "/hulls/H1/sign-welds"
    assert builder.post(path, seen="J1", surface_ok="yes", password="wrong").status_code == 422
    assert builder.post(path, seen="J1", surface_ok="", password=PASSWORD).status_code == 422
    assert visit(shop, "auditor").post(path, seen="J1", surface_ok="yes", password=PASSWORD).status_code == 403
    assert shop.status("H1") == "incomplete"
    assert builder.post(path, seen="J1", surface_ok="yes", password=PASSWORD).status_code == 303
    assert shop.status("H1") == "ready"


def test_the_matrix_says_who_may_weld_and_until_when(shop, visit):
    fresh = CERTIFICATE | {"issued_on": "2026-11-01"}
    shop.enter(
        "qualifications",
        fresh | {"welder": "<b>W-02", "certificate": "Q2"},
        fresh | {"welder": "W-03", "certificate": "Q3", "withdrawn_on": "2026-12-15"},
        fresh | {"welder": "W-04", "certificate": "Q4", "expires_on": "2026-12-14"},
    )
    rows = visit(shop, "auditor").text("/welders").split('<th scope="row">')[1:]
    message = {row.partition("</th>")[0]: row for row in rows}
    assert "Continuity lapsed after 2026-07-10" in message["W-01"]
    assert "Until 2027-12-31" in message["&lt;b&gt;W-02"]
    assert "Withdrawn from 2026-12-15" in message["W-03"]
    assert "Ended on 2026-12-14" in message["W-04"]
