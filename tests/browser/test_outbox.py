"""A dropped network or an expired sign-in loses nothing."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from qms.ledger.entries import Entry
from seeds.demo.story import PASSWORD
from tests.browser.test_logging import type_hull
from tests.browser.test_welding import fill_weld
from tests.support import welding
from tests.support.cast import LOT, NOW


@pytest.fixture
def page(bench, open_page):
    page = open_page(bench, "builder")
    page.goto("/log?mould=M1")
    return page


def save(page, **changes):
    expect(page.locator("form[data-outbox]")).not_to_have_attribute("inert", "")
    type_hull(page, lot="P1", **changes)
    page.get_by_role("button", name="Save hull").click()


def sign_in(page, role):
    page.get_by_label("User name").fill(role)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()


def authors(bench):
    return {entry.key: entry.who for entry in bench.all(Entry) if entry.kind == "mouldings"}


def test_hulls_logged_without_a_network_arrive_later_with_their_time_of_work(bench, page):
    bench.enter("lots", LOT | {"lot": "P2"})
    page.context.set_offline(True)
    page.get_by_role("button", name="Add a charge").click()
    save(page, powder_kg="60", lot_2="P2", powder_2_kg="40")
    expect(page.locator("#outbox")).to_contain_text("Not saved yet")
    expect(page.locator("[name=hull]")).to_have_value("M1-0002")
    expect(page.locator("[name=lot]")).to_have_value("P2")
    expect(page.locator("[name=powder_kg]")).to_have_value("")
    save(page, temp_bow_c="270")
    expect(page.locator("#outbox li")).to_have_count(2)
    bench.yard.clock.now = NOW + timedelta(hours=3)
    page.context.set_offline(False)
    expect(page.get_by_role("link", name="See its verdict")).to_have_count(2)
    assert bench.get("mouldings", "M1-0001").moulded_at < NOW + timedelta(minutes=2)
    assert bench.held() == {"M1-0002"}


def test_an_entry_whose_answer_is_lost_is_stored_once(bench, page):
    page.route("**/log?mould=M1", lambda route: (route.fetch(), route.abort()), times=1)
    save(page)
    expect(page.locator("#outbox")).to_contain_text("Not saved yet")
    entries = bench.all(Entry)
    page.goto("/hulls")
    expect(page.locator("#outbox")).to_contain_text("M1-0001 is saved now")
    assert (bench.all(Entry), list(authors(bench))) == (entries, ["M1-0001"])


def test_an_entry_outlives_its_sign_in_and_keeps_its_author(bench, page):
    page.context.clear_cookies()
    save(page)
    expect(page.locator("#outbox")).to_contain_text("Not saved yet")
    page.goto("/")
    sign_in(page, "qa")
    expect(page.locator("#outbox")).to_contain_text("is saved now")
    assert authors(bench) == {"M1-0001": "Builder (builder), sent by QA manager (qa)"}


def test_limits_asked_for_after_the_sign_in_has_ended_leave_the_form_as_it_is(page):
    type_hull(page)
    page.context.clear_cookies()
    page.evaluate("addEventListener('htmx:afterRequest', () => (document.title = 'Answered'))")
    page.get_by_label("Moulded at").fill("2026-12-14T08:00")
    expect(page).to_have_title("Answered")
    expect(page.locator("[name=temp_bow_c]")).to_have_value("251")


def test_an_entry_that_the_server_fails_on_does_not_block_the_next(bench, page):
    page.context.set_offline(True)
    save(page)
    save(page)
    expect(page.locator("#outbox li")).to_have_count(2)
    page.route(
        "**/log?mould=M1",
        lambda route: route.fulfill(status=500) if "M1-0001" in route.request.post_data else route.continue_(),
    )
    page.context.set_offline(False)
    expect(page.locator("#outbox")).to_contain_text("M1-0002 is saved now")
    expect(page.get_by_role("button", name="Open it")).to_be_visible()


def test_a_clash_of_numbers_waits_for_a_person(bench, page):
    page.context.set_offline(True)
    save(page, powder_kg="101.7")
    expect(page.locator("#outbox")).to_contain_text("Not saved yet")
    bench.mould("M1-0001")
    page.context.set_offline(False)
    page.get_by_role("button", name="Open it").click()
    expect(page.locator("#d-hull")).to_contain_text("already on record")
    page.locator("[name=hull]").fill("M1-0002")
    page.get_by_role("button", name="Save hull").click()
    expect(page.locator(".verdict")).to_contain_text("M1-0002 is saved")
    expect(page.locator("#outbox")).to_be_empty()
    assert str(bench.get("mouldings", "M1-0002").powder_kg) == "101.7"


def test_any_other_form_is_offered_again_after_an_expired_sign_in(bench, page):
    page.goto("/new/records/lots?material=PE&received_on=2026-03-01")
    page.locator("main [name=lot]").fill("P2")
    page.context.clear_cookies()
    page.get_by_role("button", name="Save").click()
    sign_in(page, "builder")
    page.get_by_role("button", name="Send again").click()
    expect(page.locator("h1")).to_have_text("Lot P2")
    expect(page.locator("#outbox")).to_be_empty()


def test_a_good_hull_takes_only_the_keyboard_and_a_scanner(bench, page):
    bench.mould("M1-0001")
    bench.enter("lots", LOT | {"lot": "26/7"})
    page.reload()
    expect(page.locator("[name=powder_kg]")).to_be_focused()
    page.locator("[name=lot]").focus()
    page.keyboard.type("http://yard.example/records/lots/26~2F7\n100\n280\n251\n31.2\n7.3\n38.5\n45\ny\ny\n\n")
    expect(page.locator(".verdict")).to_contain_text("M1-0002 is saved, and conforms")
    page.get_by_label("Search").fill("http://yard.example/records/lots/26~2F7")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Lot 26/7")


def test_welds_logged_without_a_network_keep_their_procedure_and_time_of_work(empty, open_page):
    shop = welding.set_up(empty)
    page = open_page(shop, "builder")
    page.goto("/new/weld?hull=H1")
    fill_weld(page, "W-01", "")
    page.route("**/session", lambda route: route.abort())
    page.get_by_role("button", name="Save weld").click()
    expect(page.locator("#outbox")).to_contain_text("H1-W01")
    for name, value in {"weld": "H1-W02", "procedure": "E1", "rod_lot": "R1", "welder": "", "gas_c": ""}.items():
        expect(page.locator(f"[name={name}]")).to_have_value(value)
    shop.yard.clock.now = NOW + timedelta(hours=3)
    page.unroute("**/session")
    page.reload()
    # The welder's continuity has lapsed, which a person must confirm.
    page.get_by_role("button", name="Open it").click()
    expect(page.get_by_role("alert")).to_contain_text("no weld or confirmation")
    page.get_by_role("button", name="Save weld").click()
    expect(page.locator(".verdict")).to_contain_text("H1-W01 is saved")
    expect(page.locator("#outbox")).to_be_empty()
    assert shop.get("welds", "H1-W01").welded_at < NOW + timedelta(minutes=2)
