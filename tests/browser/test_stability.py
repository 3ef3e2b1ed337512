import io

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.designs import FERRY, STABILITY, build

CHOSEN = ("standard", "persons", "pendulum_mm", "device", "side_deck")


def test_a_stability_test_is_filled_in_at_the_quay_and_printed(bench, open_page):
    page = open_page(build(bench, FERRY), "builder")
    page.goto("/hulls/D-1")
    page.get_by_role("button", name="Enter the full test").click()
    page.get_by_label("Length of the pendulum").fill("1000")
    page.get_by_role("button", name="Work out the weights").click()
    expect(page.get_by_role("row", name="Deflection to mark in red")).to_contain_text("176.327")
    page.get_by_label("Deflection, loaded").fill("177")
    expect(page.locator("output[for=f-loaded_deflection_mm]")).to_have_text("Too high")
    page.get_by_label("Heel measured by").select_option("pendulum")
    typed = STABILITY | {"loaded_deflection_mm": 150, "gm_weight_kg": 100, "gm_arm_m": 1, "gm_heel_deg": 4}
    for name, value in typed.items():
        if name in CHOSEN:
            continue
        if value == "yes":
            page.locator(f"[name={name}][value=yes]").dispatch_event("click")
        else:
            page.locator(f"[name={name}]").fill(str(value))
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Report to print").click()
    page.wait_for_url("**/report")
    assert bench.status("D-1") == "ready"
    page.evaluate("() => { window.printed = 0; window.print = () => printed++ }")
    page.get_by_role("button", name="Print").click()
    assert page.evaluate("printed") == 1
    printed = " ".join(" ".join(each.extract_text() for each in PdfReader(io.BytesIO(page.pdf())).pages).split())
    for words in ("Stability test report: D-1", "Mean freeboard 440 mm", "0.996 m", "Date and signature"):
        assert words in printed
    assert "Log a hull" not in printed
