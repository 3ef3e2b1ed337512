from playwright.sync_api import expect

from tests.support.inspectors import ITEMS, MANUFACTURE, build, gaps, under_3a


def tick(page, hull, items=ITEMS, bad=None):
    expect(page.get_by_role("heading", level=1)).to_have_text(f"Hull {hull}")
    for item in items:
        answer = "Nonconforming" if item == bad else "Conforming"
        page.get_by_role("group", name=item).get_by_label(answer, exact=True).check()
    if bad:
        page.get_by_label("What was found").fill("Void in the transom")
    page.get_by_role("button", name="Save").click()


def test_a_lot_goes_from_forming_to_refusal_to_re_examination(bench, open_page):
    build(under_3a(bench), 3)
    qa = open_page(bench, "qa")
    qa.goto("/inspections")
    qa.get_by_role("button", name="Form a lot").click()
    qa.get_by_label("Hull type").select_option("R360")
    qa.get_by_label("Last number").fill("H-2")
    qa.get_by_role("button", name="Show the plan").click()
    expect(qa.get_by_text("Inspect all 2 hulls; accept with 0 nonconforming, refuse with 1.")).to_be_visible()
    qa.get_by_role("button", name="Form the lot and draw").click()

    qa.get_by_role("button", name="Inspect the sample").click()
    tick(qa, "H-1")
    tick(qa, "H-2", bad=MANUFACTURE)
    expect(qa.get_by_role("heading", level=1)).to_contain_text("Refused")
    assert bench.held() == {"H-1", "H-2"}

    qa.get_by_role("button", name="Record the society's items").click()
    for item in set(ITEMS) - {MANUFACTURE}:
        qa.get_by_label(item).uncheck()
    qa.get_by_label("The society's letter").fill("Letter 7")
    qa.get_by_role("button", name="Save").click()
    qa.get_by_role("button", name="Examine again").click()
    tick(qa, "H-1", [MANUFACTURE])
    tick(qa, "H-2", [MANUFACTURE])

    qa.get_by_role("button", name="Free examined hulls").click()
    assert bench.held() == {"H-1", "H-2"}
    qa.get_by_label("Grounds").fill("Welded, and seen by the surveyor")
    qa.get_by_role("button", name="Free these hulls").click()
    expect(qa.get_by_text("Every hull has been examined again")).to_be_visible()
    assert (bench.held(), gaps(bench, "H-2"), bench.faults()) == (set(), {}, [])
    assert gaps(bench, "H-3") == {"inspection.verification": "missing"}
