from playwright.sync_api import expect

from qms.ledger.entries import Entry
from tests.support.cast import LOT, MOULDING


def test_an_auditor_makes_a_spot_check_and_raises_a_finding(bench, open_page):
    bench.enter("mouldings", *(MOULDING | {"hull": f"H{n}"} for n in range(9)))
    page = open_page(bench, "auditor")
    page.goto("/spot-checks")
    page.get_by_role("button", name="Draw hulls").click()
    page.get_by_label("Hulls to check").fill("2")
    page.get_by_label("Your seed").fill("tern 4")
    page.get_by_role("button", name="Draw", exact=True).click()
    page.get_by_role("button", name="Check the next hull").click()
    expect(page.locator("main")).to_contain_text("COA-1")
    page.get_by_label("Satisfactory").check()
    page.get_by_role("button", name="Save and go on").click()
    expect(page.locator(".above")).to_contain_text("2 of 2")
    page.get_by_label("Finding", exact=True).check()
    page.get_by_label("Note", exact=True).fill("The production number is not marked durably.")
    page.get_by_role("button", name="Save and go on").click()
    expect(page.locator("h1")).to_have_text("Audit report SC-0001")
    expect(page.get_by_role("link", name="NC-0001")).to_be_visible()
    assert bench.held() == {bench.get("spot-checks", "SC-0001").drawn[1]}


def test_an_auditor_can_change_no_yard_record(bench, open_page):
    bench.mould("H1", temp_bow_c="270")
    page = open_page(bench, "auditor")
    before = bench.all(Entry)
    for path in ("/hulls/H1", "/records/lots/P1", "/records/nonconformities/NC-0001", "/records/recipes"):
        page.goto(path)
        expect(page.locator("main form[method=post], main a[href*='/edit'], main a[href*='/new/']")).to_have_count(0)
    token = page.locator("[name=csrf_token]").first.input_value()
    sent = LOT | {"csrf_token": token, "lot": "P2", "reason": "Trying", "pigment_pct": "1"}
    for path in ("/new/records/lots", "/records/lots/P1/edit", "/records/lots/P1/void", "/log", "/new/cutup?hull=H1"):
        assert page.request.post(path, form=sent).status == 403
    assert bench.all(Entry) == before
