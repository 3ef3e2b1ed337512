"""Makes the guides' pictures again from the demo yard: `make screenshots`."""

import logging
import os
import shutil
import tempfile
import threading
from datetime import UTC, datetime
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright
from werkzeug.serving import make_server

from seeds.demo.build import build_demo
from web.app import create_app

HERE = Path(__file__).parent
NOW = datetime(2026, 12, 15, 10, tzinfo=UTC)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]


def save(page: Page, name: str, height: int, top: float = 0) -> None:
    width = page.evaluate("innerWidth")
    page.screenshot(
        path=HERE / f"{name}.png", clip={"x": 0, "y": top, "width": width, "height": height}, full_page=True
    )


def save_part(page: Page, name: str, selector: str) -> None:
    box = page.locator(selector).bounding_box()
    assert box is not None
    save(page, name, round(box["height"]) + 20, box["y"] + page.evaluate("scrollY") - 10)


def signed_in(browser: Browser, address: str, role: str, width: int) -> Page:
    page = browser.new_page(base_url=address, viewport={"width": width, "height": 900})
    page.goto("/sign-in")
    page.click(f'button[formaction*="/demo/{role}"]')
    return page


def builder(page: Page) -> None:
    page.goto("/log?mould=M1")
    for field in page.locator(".judged input:visible").all():
        low, high = field.get_attribute("data-low"), field.get_attribute("data-high")
        assert low is not None
        too_hot = field.get_attribute("name") == "temp_bow_c"
        value = float(high) + 1.3 if high and too_hot else float(field.get_attribute("data-target") or low)
        field.fill(f"{value:.1f}")
    field.blur()
    save_part(page, "log-a-hull", "#measurements")

    page.context.set_offline(True)
    page.get_by_role("button", name="Save hull").click()
    expect(page.locator("#outbox")).to_contain_text("Not saved yet")
    save(page, "not-saved-yet", 308)


def qa_manager(page: Page) -> None:
    save(page, "today", 925)
    page.goto("/hulls/M1-0239")
    save(page, "held-hull", 620)
    page.goto("/charts?mould=M1")
    save_part(page, "control-chart", "#temp_bow_c")


def auditor(page: Page) -> None:
    page.goto("/spot-checks/SC-0001")
    save(page, "spot-check", 670)


def main() -> None:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        yard = build_demo(Path(folder), lambda: NOW)
        server = make_server("127.0.0.1", 0, create_app(yard, demo=True), threaded=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=chromium, args=[*QUIET, "--disable-lcd-text"])
        for visit, role, width in [(qa_manager, "qa", 1100), (auditor, "auditor", 1100), (builder, "builder", 900)]:
            visit(signed_in(browser, f"http://127.0.0.1:{server.port}", role, width))
        browser.close()
        server.shutdown()
        yard.close()


if __name__ == "__main__":
    main()
