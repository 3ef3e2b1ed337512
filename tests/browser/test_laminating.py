from playwright.sync_api import expect

from qms.subjects.laminating.records import Specimen
from tests.browser.test_logging import PASTE
from tests.support.laminated import LOTS, laminate


def test_a_laminator_starts_a_hull_and_is_warned_while_typing(empty, open_page):
    laminate(empty).enter("lots", LOTS["gelcoat"] | {"lot": "GC2", "use_by": "2027-03-01"})
    page = open_page(empty, "builder")
    page.goto("/layup?type=G1")
    expect(page.get_by_label("Production number")).to_have_value("L2")
    page.get_by_role("button", name="Start the hull").click()
    page.get_by_role("button", name="Now: Gelcoat applied at").click()
    expect(page.get_by_label("Gelcoat applied at", exact=True)).to_have_value("2026-12-15T12:00")
    page.get_by_label("Gelcoat lot").fill("GC1")
    expect(page.get_by_role("alert")).to_contain_text("after its shelf life ended")
    page.get_by_label("Gelcoat lot").fill("GC2")
    page.locator("#f-gelcoat_hardener_pct").fill("2.6")
    expect(page.locator("output[for=f-gelcoat_hardener_pct]")).to_have_text("Too high")
    page.locator("#f-gelcoat_hardener_pct").fill("2")
    page.get_by_role("button", name="Save lay-up").click()
    expect(page.get_by_role("heading", name="is saved. Some evidence is still missing.")).to_be_visible()
    page.locator("#f-gelcoat_min_mm").fill("0,2")
    page.get_by_role("button", name="Save lay-up").click()
    expect(page.locator(".notice.fail")).to_contain_text("Thinnest gelcoat 0.2 mm is 0.1 mm below")
    assert (empty.status("L2"), empty.get("layups", "L2").workshop) == ("held", "Shop")


def test_specimens_pasted_from_a_spreadsheet_are_judged(empty, open_page):
    page = open_page(laminate(empty, laminate_tests=[]), "qa")
    page.goto("/hulls/L1")
    page.get_by_role("button", name="Enter a laminate test").click()
    page.get_by_label("Tensile strength 1").evaluate(PASTE, "101\r\n88,5\r\n87\r\n104\r\n99\r\n103\r\n")
    expect(page.get_by_label("Tensile strength 2")).to_have_attribute("data-verdict", "fail")
    page.get_by_role("button", name="Save test").click()
    expect(page.get_by_text("only 4 of 6 specimens reach 90 MPa")).to_be_visible()
    assert (empty.status("L1"), len(empty.all(Specimen))) == ("held", 6)
