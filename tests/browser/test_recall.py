import csv

from playwright.sync_api import expect

from seeds.demo.story import PASSWORD
from tests.support.deciding import open_numbers


def test_a_bad_lot_goes_from_its_late_result_to_the_recall_list_and_to_closure(bench, open_page):
    for hull in ("H1", "H2", "H3"):
        bench.mould(hull)
    page = open_page(bench, "qa")

    def follow(name):
        page.locator("main").get_by_text(name, exact=True).first.click()

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    follow("Hulls ready to sign: 3")
    page.get_by_label("Tick all on this page").check()
    page.get_by_label("Release H3").uncheck()
    page.get_by_label("Craft number of H1").fill("FI-ABC12345C626")
    page.get_by_label("Customer").fill("Harbour office")
    page.get_by_label("Your password").fill("not the password")
    press("Sign the release")
    expect(page.get_by_role("alert")).to_contain_text("That is not your password")
    page.get_by_label("Your password").fill(PASSWORD)
    press("Sign the release")
    expect(page.get_by_role("status")).to_have_text("Hulls released: 2.")

    page.goto("/records/lots/P1")
    press("Complete or correct")
    page.locator("#f-density_g_cm3").fill("0.949")
    page.get_by_label("Reason for changing a value").fill("Laboratory result")
    press("Save")
    expect(page.get_by_role("link", name="NC-0001")).to_be_visible()

    page.goto("/")
    follow("Hulls on the recall list: 2")
    with page.expect_download() as download:
        press("Export CSV")
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert [(row["hull"], row["customer"]) for row in rows] == [("H1", "Harbour office"), ("H2", "Harbour office")]

    follow("NC-0001")
    press("Decide")
    follow("Use as is")
    page.get_by_label("H1").check()
    page.get_by_label("H2").check()
    page.get_by_label("Grounds").fill("Impact tests on the sample passed")
    press("Record the decision")
    expect(page.get_by_role("alert")).to_contain_text("needs the society's concession")
    page.get_by_label("Concession's reference").fill("CON-7")
    letter = {"name": "concession.pdf", "mimeType": "application/pdf", "buffer": b"The society agrees."}
    page.get_by_label("Concession's file").set_input_files(letter)
    press("Record the decision")
    expect(page.locator("main")).to_contain_text("These hulls wait for a decision: H3")

    press("Decide")
    follow("Scrap")
    page.get_by_label("Grounds").fill("Not covered by the concession")
    press("Record the decision")
    press("Record the cause")
    page.get_by_label("Cause", exact=True).fill("The supplier mixed two grades")
    press("Save")
    press("Add a corrective action")
    page.get_by_label("What is to be done").fill("Test each delivery")
    page.get_by_label("Owner").fill("QA")
    page.get_by_label("Due on").fill("2026-12-20")
    press("Save")
    follow("Record progress")
    page.get_by_label("Done on").fill("2026-12-15")
    page.get_by_label("Checked on").fill("2026-12-15")
    page.get_by_label("Yes").check()
    press("Save")
    press("Close")
    expect(page.get_by_role("status").last).to_have_text("NC-0001 is closed.")

    page.goto("/recalls")
    expect(page.locator("main")).to_contain_text("No hull is on the recall list.")
    page.goto("/hulls/H1")
    expect(page.get_by_role("row", name="Density 0.949")).to_contain_text("concession CON-7")
    assert [bench.status(hull) for hull in ("H1", "H2", "H3")] == ["released", "released", "scrapped"]
    assert (open_numbers(bench), bench.faults()) == ([], [])
