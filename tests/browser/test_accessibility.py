"""Every page meets WCAG 2.1 AA as far as axe can tell, logs no error, asks no other host and fits a phone."""

import threading
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from werkzeug.serving import make_server

from qms.admin.yards import PRODUCT
from qms.subjects.accounts.services import new_setup_code
from tests.browser.tour import AFTER_A_STEP, NOT_PAGES, PAGES
from tests.support.deciding import decide
from tests.support.visitors import make_app
from web.app import create_app

PHONE = {"width": 360, "height": 740}
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
AXE = Axe()
_SHARE = 16
TOURS = [
    pytest.param(role, paths[start : start + _SHARE], id=f"{role}-{start}")
    for role, paths in PAGES.items()
    for start in range(0, len(paths), _SHARE)
]


class Inspector:
    """Notes the faults of each page that it is shown."""

    def __init__(self, page):
        self.page, self.faults, host = page, [], urlsplit(page.url).netloc
        page.on("console", lambda message: message.type == "error" and self.note(message.text))
        page.on("pageerror", self.note)
        page.on("request", lambda request: urlsplit(request.url).netloc in (host, "") or self.note(request.url))

    def note(self, fault):
        self.faults.append(f"{self.page.url}: {fault}")

    def look(self, path=None):
        if path and ((answer := self.page.goto(path)).status != 200 or answer.request.redirected_from):
            self.note(f"{path} is not shown")
        if path and path.startswith("/api/"):
            self.page.wait_for_selector(".opblock-tag")
        if self.page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth"):
            self.note("scrolls sideways")
        self.page.evaluate("document.querySelectorAll('details.fold').forEach((fold) => (fold.open = true))")
        self.page.evaluate(AXE.axe_script)
        found = "axe.run(options).then((r) => r.violations.map((v) => `${v.id} at ${v.nodes[0].target}`))"
        for violation in self.page.evaluate(f"(options) => {found}", WCAG):
            self.note(violation)


def test_the_tour_has_a_page_of_every_route(empty):
    routes = make_app(empty).url_map
    toured = {routes.bind("").match(urlsplit(path).path)[0] for paths in PAGES.values() for path in paths}
    pages = {rule.endpoint for rule in routes.iter_rules() if "GET" in rule.methods}
    assert {name for name in pages - toured if not name.startswith("api.")} == AFTER_A_STEP | NOT_PAGES


@pytest.mark.parametrize(("role", "paths"), TOURS)
def test_the_demo_yards_pages(demo, open_page, role, paths):
    inspector = Inspector(open_page(demo, role, PHONE))
    for path in paths:
        inspector.look(path)
    assert inspector.faults == []


def test_the_pages_that_follow_a_step(bench, open_page):
    page = open_page(bench, "qa", PHONE)
    inspector = Inspector(page)
    inspector.look("/")

    bench.mould("H1", temp_bow_c="270")
    decide(bench, "rework", "H1")
    inspector.look("/records/nonconformities/NC-0001/inspect/H1")

    page.goto("/import")
    lots = b"lot,material,received_on,Farbe\nP2,PE,03/04/2026,red\n"
    page.locator("[name=files]").set_input_files({"name": "lots.csv", "mimeType": "text/csv", "buffer": lots})
    page.locator("main form button").first.click()
    expect(page.get_by_role("alert").first).to_contain_text("Choose the order of dates")
    expect(page.locator("main")).not_to_contain_text("--dates")
    inspector.look()

    page.goto("/audit-pack")
    page.locator("main form[method=post] button").click()
    expect(page.locator("a[href$='/file']")).to_be_visible(timeout=60_000)
    inspector.look()

    page.goto("/invitations")
    page.locator("main [name=username]").fill("surveyor")
    page.locator("main [name=name]").fill("Surveyor")
    page.locator("main form[method=post]:has([name=username]) button").click()
    address = page.locator("#invitation").inner_text()
    page.context.clear_cookies()
    inspector.look(address)
    inspector.look("/sign-in")
    assert inspector.faults == []


def test_the_page_that_makes_the_first_account(empty, browser):
    with empty.yard.write(PRODUCT) as tx:
        new_setup_code(tx)
    server = make_server("127.0.0.1", 0, create_app(empty.yard), threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    with browser.new_context(viewport=PHONE) as context:
        page = context.new_page()
        page.goto(f"http://127.0.0.1:{server.port}/")
        inspector = Inspector(page)
        inspector.look(page.url)
        assert (urlsplit(page.url).path, inspector.faults) == ("/setup", [])
    server.shutdown()


def test_the_inspector_finds_a_bad_page(bench, open_page):
    inspector = Inspector(open_page(bench, "qa", PHONE))
    inspector.page.evaluate("document.body.append(Object.assign(document.createElement('input'), {size: 200}))")
    inspector.page.evaluate("document.body.lastChild.style.width = '900px'")
    inspector.look()
    assert [fault.split(": ")[1].split(" at ")[0] for fault in inspector.faults] == ["scrolls sideways", "label"]
