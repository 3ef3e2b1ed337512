"""Real Chromium against a real server on the loopback address."""

import os
import shutil
import threading

import pytest
from playwright.sync_api import sync_playwright
from werkzeug.serving import make_server

from seeds.demo.story import PASSWORD
from tests.support.visitors import make_app

TABLET = {"width": 820, "height": 1180}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]


@pytest.fixture(scope="session")
def browser():
    path = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH, and CHROMIUM is not set")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def open_page(browser):
    """`open_page(bench, "builder")` gives a signed-in page. The test fails if a page throws or breaks its policy."""
    servers, contexts, errors = {}, [], []

    def note(message):
        # A refused form answers 422, which Chromium logs.
        if message.type == "error" and "Failed to load resource" not in message.text:
            errors.append(message.text)

    def make(bench, role, viewport=TABLET):
        if bench not in servers:
            servers[bench] = make_server("127.0.0.1", 0, make_app(bench), threaded=True)
            threading.Thread(target=servers[bench].serve_forever, args=(0.02,), daemon=True).start()
        contexts.append(browser.new_context(base_url=f"http://127.0.0.1:{servers[bench].port}", viewport=viewport))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", note)
        token = page.request.get("/session").json()["csrf_token"]
        sent = {"username": role, "password": PASSWORD, "csrf_token": token}
        assert page.request.post("/sign-in", form=sent, max_redirects=0).status == 303
        page.goto("/")
        return page

    yield make
    for context in contexts:
        context.close()
    for server in servers.values():
        server.shutdown()
    assert errors == []
