from playwright.sync_api import expect

from tests.browser.test_logging import type_hull
from tests.support.cast import QA


def test_a_hull_saved_during_a_long_import_waits_on_the_tablet_and_then_arrives(bench, open_page):
    page = open_page(bench, "builder")
    page.goto("/log?mould=M1")
    type_hull(page, lot="P1")
    bench.yard.patience_s = 0.05
    with bench.yard.write(QA):
        page.get_by_role("button", name="Save hull").click()
        expect(page.locator("#outbox")).to_contain_text("Not saved yet")
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.get_by_role("link", name="See its verdict")).to_be_visible(timeout=15_000)
    assert bench.status("M1-0001") == "ready"
