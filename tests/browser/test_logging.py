from playwright.sync_api import expect

from tests.support.cast import LOT

VALUES = ["100,2", "280", "251", "31.2", "7.3", "38.5", "45"]
NAMES = [
    "powder_kg",
    "temp_oven_c",
    "temp_bow_c",
    "sintering_min",
    "after_sintering_min",
    "moulding_min",
    "cooling_min",
]
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def type_hull(page, **changes):
    for name, value in (dict(zip(NAMES, VALUES, strict=True)) | changes).items():
        page.locator(f"[name={name}]").fill(value)
    for name in ("surface_ok", "joints_tight"):
        page.locator(f"[name={name}][value=yes]").check()


def test_a_builder_logs_a_good_hull_and_a_bad_one(bench, open_page):
    page = open_page(bench, "builder")
    page.goto("/log?mould=M1")
    type_hull(page, lot="P1")
    page.get_by_role("button", name="Save hull").dblclick()
    expect(page.locator(".verdict")).to_contain_text("M1-0001 is saved, and conforms")

    expect(page.locator("[name=lot]")).to_have_value("P1")
    type_hull(page, temp_bow_c="256.1")
    expect(page.locator("output[for=f-temp_bow_c]")).to_have_text("Pass")
    page.locator("[name=temp_bow_c]").fill("257.4")
    expect(page.locator("output[for=f-temp_bow_c]")).to_have_text("Too high")
    page.get_by_role("button", name="Save hull").click()
    expect(page.locator(".verdict")).to_contain_text("Bow 257.4 °C is 1.3 °C above the limit of 256.1 °C (BKI 4.B.2.5)")
    assert (bench.status("M1-0001"), bench.held()) == ("ready", {"M1-0002"})


def test_charges_are_summed_and_a_bad_lot_warns_before_saving(bench, open_page):
    bench.enter("lots", LOT | {"lot": "P2", "pigment_pct": "5"})
    page = open_page(bench, "builder")
    page.goto("/log?mould=M1")
    page.locator("[name=powder_kg]").fill("68.9")
    expect(page.locator("output[for=f-powder_kg]")).to_have_text("Too low")
    page.get_by_role("button", name="Add a charge").click()
    page.keyboard.type("P2\n30,1")
    expect(page.locator("output[for=f-powder_kg]")).to_have_text("Pass")
    expect(page.locator("#d-lot_2")).to_contain_text("This hull will be held. Pigment 5 %")


def test_a_cutup_is_pasted_from_a_spreadsheet(bench, open_page):
    bench.mould("H1")
    page = open_page(bench, "builder")
    page.goto("/new/cutup?mould=M1")
    page.get_by_role("link", name="H1").click()
    page.locator("[name='bottom:1']").evaluate(PASTE, "\t6,5\r\n" + "7,5\t6,5\r\n" * 21)
    page.get_by_role("button", name="Save cut-up").click()
    expect(page.locator(".checks")).to_contain_text("Side mean 6.5 mm meets the limit")
    assert (bench.get("cutups", "H1|bottom|1"), bench.get("cutups", "H1|side|22").thickness_mm) == (None, 6.5)
