"""Makes the guides' pictures again from the demo yard: `make screenshots`."""

import io
import logging
import os
import shutil
import tempfile
import threading
from datetime import UTC, datetime
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page, expect, sync_playwright
from werkzeug.serving import make_server

from seeds.demo.build import build_demo
from web.app import create_app

HERE = Path(__file__).parent
NOW = datetime(2026, 12, 15, 10, tzinfo=UTC)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]


def save(page: Page, name: str, height: int, top: float = 0) -> None:
    clip = {"x": 0, "y": top, "width": page.evaluate("innerWidth"), "height": height}
    picture = Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True))).convert("RGB")  # type: ignore[arg-type]
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(HERE / f"{name}.png", optimize=True)


def signed_in(browser: Browser, address: str, role: str, width: int) -> Page:
    page = browser.new_page(base_url=address, viewport={"width": width, "height": 900}, locale="en-GB")
    page.goto("/sign-in")
    page.click(f'button[formaction*="/demo/{role}"]')
    return page


def builder(page: Page) -> None:
    page.goto("/log?mould=M1")
    for field in page.locator(".judged input:visible").all():
        low, high = field.get_attribute("data-low"), field.get_attribute("data-high")
        assert low is not None
        too_hot = field.get_attribute("name") == "temp_bow_c"
        value = float(high) + 1.3 if high and too_hot else (float(low) + float(high)) / 2 if high else float(low) + 1
        field.fill(f"{value:.1f}")
    field.blur()
    first, last = page.locator("form.stepwise").bounding_box(), page.locator("#measurements").bounding_box()
    assert first
    assert last
    scrolled = page.evaluate("scrollY")
    save(page, "log-a-hull", round(last["y"] + last["height"] - first["y"]) + 20, first["y"] + scrolled - 10)

    page.context.set_offline(True)
    page.get_by_role("button", name="Save hull").click()
    expect(page.locator("#outbox")).to_contain_text("Not saved yet")
    save(page, "not-saved-yet", 340)


def qa_manager(page: Page) -> None:
    save(page, "today", 860)
    page.goto("/hulls/M1-0239")
    save(page, "held-hull", 620)
    page.goto("/charts?mould=M1")
    chart = page.locator("#temp_bow_c").bounding_box()
    assert chart
    save(page, "control-chart", round(chart["height"]) + 20, chart["y"] - 10)


def auditor(page: Page) -> None:
    page.goto("/spot-checks/SC-0001")
    save(page, "spot-check", 700)


def main() -> None:
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        yard = build_demo(Path(folder), lambda: NOW)
        server = make_server("127.0.0.1", 0, create_app(yard, demo=True), threaded=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        for visit, role, width in [(qa_manager, "qa", 1100), (auditor, "auditor", 1100), (builder, "builder", 900)]:
            visit(signed_in(browser, f"http://127.0.0.1:{server.port}", role, width))
        browser.close()
        server.shutdown()
        yard.close()


if __name__ == "__main__":
    main()
