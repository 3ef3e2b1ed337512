from decimal import Decimal

from playwright.sync_api import expect

from seeds.demo.ovens import trace_file


def test_a_builder_attaches_a_trace_and_confirms_a_value(bench, open_page):
    bench.mould("H1", temp_stern_c="248")
    bench.mould("H2", temp_bow_c=None)
    record = bench.get("mouldings", "H1")
    page = open_page(bench, "builder")
    page.goto("/hulls/H2")
    page.get_by_role("button", name="Add an oven trace").click()
    file = {"name": "oven.csv", "mimeType": "text/csv", "buffer": trace_file(record, record.moulded_at)}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Read").click()
    page.get_by_label("Confirm: Bow").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("img", name="Oven trace TR-0001")).to_be_visible()
    assert (bench.get("mouldings", "H2").temperatures["bow"], bench.status("H2")) == (Decimal("251.1"), "ready")
