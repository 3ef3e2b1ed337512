import html
import io
import re

from seeds.demo.story import PASSWORD
from tests.support.deciding import correct, erase, open_numbers, release, spoil_lot

NC = "/records/nonconformities/NC-0001"


def link(page, text):
    return html.unescape(re.search(rf'href="([^"]*)">{text}', page)[1])


def test_each_gap_links_to_the_form_that_fills_it(bench, visit):
    bench.mould("H1", cooling_min=None)
    erase(bench, "lots", "certificate", lot="P1")
    builder = visit(bench, "builder")
    page = builder.text("/hulls/H1")
    assert 'name="cooling_min"' in builder.text(link(page, "Add later values"))
    assert builder.post(link(page, "Complete: Lot P1"), certificate="COA-2").location == "/hulls/H1"
    builder.post(link(page, "It cannot be had"), rules="moulding.cooling", description="The timer was reset")
    assert bench.status("H1") == "held"


def test_a_builder_reports_a_fault_with_a_photograph_and_a_repair_frees_the_hull(bench, visit):
    bench.mould("H1")
    photo = {"upload:photos": (io.BytesIO(b"\xff\xd8\xff"), "dent.jpg"), "several": "photos"}
    assert visit(bench, "builder").post("/new/nonconformity", photo, title="<b>Dent</b>", hulls="H1").location == NC
    qa = visit(bench, "qa")
    assert "dent.jpg" in qa.text(NC)
    assert "<b>Dent" not in qa.text(NC) + qa.text("/hulls/H1")
    decide = f"{NC}/decide?action=repair"
    qa.post(decide, scope="all", grounds="Heat it out")
    qa.post(link(qa.text("/hulls/H1"), "Record the inspection"), inspected_on="2026-12-15", passed="yes", found="Fair")
    assert bench.status("H1") == "ready"
    qa.post("/records/dispositions/DP-0001/withdraw", reason="Wrong hull")
    assert bench.status("H1") == "held"


def test_the_list_closes_many_entry_errors_at_once(bench, visit):
    for hull in ("H1", "H2"):
        bench.mould(hull, temp_bow_c="521")
        correct(bench, hull, temp_bow_c="251")
    ticked = {"numbers": open_numbers(bench), "action": "entry-error"}
    assert visit(bench, "builder").post("/records/nonconformities", ticked, grounds="Typing").status_code == 403
    qa = visit(bench, "qa")
    assert "Grounds is needed" in qa.post("/records/nonconformities", ticked).text
    qa.post("/records/nonconformities", ticked, grounds="Typing")
    assert (open_numbers(bench), bench.held()) == ([], set())


def test_a_hull_held_since_the_page_was_opened_is_not_released(bench, visit):
    bench.mould("H1")
    qa = visit(bench, "qa")
    assert 'value="H1"' in qa.text("/release?key=H1")
    spoil_lot(bench)
    refused = qa.post("/release?key=H1", hulls="H1", customer="K", password=PASSWORD)
    assert (refused.status_code, "H1 cannot be released" in refused.text) == (422, True)


def test_the_recall_list_keeps_a_customers_name_as_text(bench, visit):
    bench.mould("H1")
    release(bench, "H1", customer="=1+1")
    spoil_lot(bench)
    assert ",'=1+1," in visit(bench, "auditor").text("/recalls.csv")


def test_a_refused_release_shows_the_same_list_again(bench, visit):
    bench.mould("H1")
    bench.mould("K1")
    page = visit(bench, "qa").post("/release?q=H1", hulls="H1", customer="C", password="wrong").text
    assert ("Release H1" in page, "Release K1" in page) == (True, False)


def test_the_decision_form_asks_about_blanks_in_the_failed_check(bench, visit):
    bench.mould("H1", temp_bow_c="270", temp_oven_c=None)
    qa, decide = visit(bench, "qa"), f"{NC}/decide?action=repair"
    assert 'name="gaps_accepted"' in qa.text(decide)
    assert "gaps_accepted" not in qa.text(f"{NC}/decide?action=scrap")
    typed = {"scope": "all", "grounds": "Heat it out"}
    assert "Enter it first" in qa.post(decide, typed).text
    qa.post(decide, typed, gaps_accepted="yes")
    assert bench.get("dispositions", "DP-0001").gaps_accepted
