from playwright.sync_api import expect

from qms.ledger.pack_check import check_pack
from qms.ledger.seals import read_seal


def test_an_auditor_takes_a_seal_and_a_pack_that_check_against_each_other(bench, open_page):
    bench.mould("H1")
    page = open_page(bench, "auditor")
    page.goto("/audit-pack")
    with page.expect_download() as seal:
        page.get_by_role("button", name="Download a seal").click()
    bench.mould("H2")
    page.get_by_label("First day").fill("2026-03-01")
    page.get_by_role("button", name="Make the pack").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.get_by_text("The pack is ready")).to_be_visible(timeout=90_000)
    with page.expect_download() as pack:
        page.get_by_role("button", name="Download").click()
    checked = check_pack(pack.value.path(), read_seal(seal.value.path()))
    assert (checked.faults, checked.about["from"], checked.about["hulls"]) == ([], "2026-03-01", 2)
