"""A weld by a welder whose certificate has ended, from the tablet to its repair."""

from playwright.sync_api import expect

from seeds.demo.story import PASSWORD
from tests.support import welding
from tests.support.welding import CERTIFICATE


def fill_weld(page, welder, welded_at):
    page.get_by_label("Procedure").select_option("E1")
    page.get_by_label("Thickness").fill("15")
    page.get_by_label("Welded at").fill(welded_at)
    page.get_by_label("Welder").fill(welder)
    page.get_by_label("Sheet lot").fill("S1")
    page.get_by_label("Rod lot").fill("R1")
    page.get_by_label("Hot gas").fill("275")
    for check in ("Visually sound", "Tight"):
        page.get_by_role("group", name=check).get_by_label("Yes").check()


def pass_inspection(page):
    page.get_by_role("group", name="Passed").get_by_label("Yes").check()
    page.get_by_label("What was inspected").fill("The new chine weld")
    page.get_by_role("button", name="Save").click()


def test_a_weld_by_an_expired_welder_is_walked_to_its_repair(empty, open_page):
    shop = welding.set_up(empty)
    shop.enter("qualifications", CERTIFICATE | {"welder": "W-02", "certificate": "Q2", "expires_on": "2026-04-20"})
    builder, qa = open_page(shop, "builder"), open_page(shop, "qa")

    builder.goto("/new/weld")
    builder.get_by_role("link", name="H1").click()
    fill_weld(builder, "W-02", "2026-04-21T09:00")
    expect(builder.locator("#qualified .error")).to_contain_text("Certificate Q2 ended on 2026-04-20")
    expect(builder.locator("#qualified .badge")).to_have_text(["W-01"])
    builder.get_by_role("button", name="Save weld").click()
    expect(builder.get_by_role("alert")).to_contain_text("Not saved yet")
    assert shop.get("welds", "H1-W01") is None
    builder.get_by_role("button", name="Save weld").click()
    expect(builder.locator(".notice.verdict")).to_contain_text("is saved, and fails")
    assert shop.status("H1") == "held"

    qa.goto("/hulls/H1")
    qa.get_by_role("link", name="NC-0001").first.click()
    qa.get_by_role("button", name="Decide").click()
    qa.get_by_role("link", name="Repair", exact=True).click()
    qa.get_by_label("Grounds").fill("Cut out, and have W-01 weld it again")
    qa.get_by_role("button", name="Record the decision").click()
    qa.get_by_role("link", name="Inspect", exact=True).first.click()
    pass_inspection(qa)
    expect(qa.get_by_role("alert")).to_contain_text("No weld on record replaces H1-W01")

    builder.get_by_role("link", name="H1-W01").click()
    builder.get_by_role("button", name="Log a repair").click()
    fill_weld(builder, "W-01", "2026-04-22T09:00")
    builder.get_by_role("button", name="Save weld").click()
    builder.get_by_role("link", name="H1-W02").click()
    builder.locator("summary", has_text="Add").click()
    builder.get_by_role("link", name="Non-destructive test", exact=True).click()
    builder.get_by_label("Method").select_option("ultrasonic")
    builder.get_by_label("Tested on").fill("2026-04-22")
    builder.get_by_label("Quality level").select_option("C")
    builder.get_by_role("group", name="Passed").get_by_label("Yes").check()
    builder.get_by_role("button", name="Save").click()
    expect(builder.get_by_role("status")).to_contain_text("saved")
    builder.goto("/hulls/H1")
    builder.get_by_role("button", name="Sign for the welds").click()
    builder.get_by_role("group", name="Surface sound").get_by_label("Yes").check()
    builder.get_by_label("Your password").fill(PASSWORD)
    builder.get_by_role("button", name="Sign", exact=True).click()
    expect(builder.get_by_role("heading", level=1)).to_contain_text("Held")

    pass_inspection(qa)
    expect(qa.get_by_role("alert")).to_contain_text("Records changed while this page was open")
    pass_inspection(qa)
    expect(qa.get_by_role("status")).to_contain_text("The inspection is recorded")
    qa.goto("/hulls/H1")
    expect(qa.get_by_role("heading", level=1)).to_contain_text("Ready")
    expect(qa.get_by_role("row", name="Replaced by H1-W02")).to_contain_text("Fail")
    assert shop.faults() == []
