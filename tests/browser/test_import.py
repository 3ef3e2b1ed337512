import threading

from playwright.sync_api import expect

from qms.intake.sheets.importing import read_sources
from web.views.importing import jobs

SHEET = """Moulding log;;;;;
Hull no;Mould;Date;Lot;Pulver (kg);Surface sound
H1;M1;03/04/2026 08:00;P1;100,5;yes
H2;M1;03/04/2026 10:00;P1;80,0;yes
"""


def send(page, text):
    page.goto("/records/mouldings")
    page.get_by_role("button", name="Import").click()
    page.get_by_label("Files").set_input_files({"name": "log.csv", "mimeType": "text/csv", "buffer": text.encode()})
    page.get_by_role("button", name="Preview").click()


def test_a_qa_manager_matches_a_column_once_and_sees_the_verdicts_first(bench, open_page):
    page = open_page(bench, "qa")
    send(page, SHEET)
    expect(page.get_by_text("can be 3 Apr 2026 or 4 Mar 2026")).to_be_visible()
    page.set_viewport_size({"width": 360, "height": 740})
    box = page.get_by_label("Pulver (kg)").bounding_box()
    assert box["x"] + box["width"] <= 360
    page.get_by_label("Dates").select_option("day-first")
    page.get_by_label("Pulver (kg)").select_option(label="Powder (kg)")
    page.get_by_role("button", name="Check again").click()
    expect(page.get_by_role("cell", name="03 Apr 2026 08:00")).to_be_visible()
    expect(page.get_by_text("Failures: 1.")).to_be_visible()
    assert bench.held() == set()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("heading", name="Imported")).to_be_visible()
    assert bench.held() == {"H2"}
    send(page, SHEET.replace("03/04", "13/04").replace("\nH", "\nJ"))
    expect(page.get_by_role("cell", name="100.5", exact=True)).to_be_visible()


def test_a_long_import_shows_its_progress_and_then_its_preview(bench, open_page, monkeypatch):
    go_on, read = threading.Event(), read_sources
    monkeypatch.setattr(jobs, "PATIENCE_S", 0)
    monkeypatch.setattr(jobs, "read_sources", lambda *arguments: go_on.wait(30) and read(*arguments))
    page = open_page(bench, "qa")
    send(page, SHEET)
    expect(page.get_by_role("progressbar")).to_be_visible()
    go_on.set()
    expect(page.get_by_role("heading", name="Preview")).to_be_visible()
