"""Each line of “What stops this hull from leaving” links to the form that holds the missing value."""

import html
import re

from tests.support.deciding import erase, release
from tests.support.visitors import hidden

DECIDE = "/records/nonconformities/NC-0001/decide?action=use-as-is"


def ways(page, message):
    """The links that follow a sentence, up to the end of its line in the list."""
    line = html.unescape(page).split(message, 1)[1].split("</li>")[0]
    return {text: url for url, text in re.findall(r'href="([^"]*)">([^<]*)', line) if text != "It cannot be had"}


def test_a_gap_on_one_record_links_to_the_other_that_lacks_the_value(bench, visit):
    erase(bench, "materials", "approved_from", "approved_until", material="PE")
    erase(bench, "lots", "regenerated", lot="P1")
    bench.mould("H1")
    qa = visit(bench, "qa")
    page = qa.text("/hulls/H1")
    (material,), (lot,) = ways(page, "dates of the approval").values(), ways(page, "regenerated").values()
    assert "A QA manager must enter this" in visit(bench, "builder").text("/hulls/H1")
    dates = {"approved_from": "2023-01-01", "approved_until": "2027-12-31"}
    confirmed = hidden(qa.post(material, dates).text, "confirmed")
    assert qa.post(material, dates, confirmed=confirmed).location == "/hulls/H1"
    qa.post(lot, regenerated="no")
    assert bench.status("H1") == "ready"


def test_each_test_and_paper_of_a_type_has_its_own_form(bench, visit):
    bench.enter("types", type="W", process="welded", length_m="5", standards="bki", air_tanks="1", scheme="3A")
    bench.enter("hulls", hull="W1", type="W", built_on="2026-03-04")
    builder = visit(bench, "builder")
    page = builder.text("/hulls/W1")
    for message, form in {
        "No weld is on record": "/new/weld",
        "No sea trial": "/new/records/sea-trials",
        "air tanks are tested": "/new/records/tank-tests",
        "Plate names": "/new/records/marking-checks",
        "Scheme 3A needs": "/hulls/W1/examine",
        "No craft of this type": "/new/swamp-test",
    }.items():
        (url,) = ways(page, message).values()
        assert url.split("?")[0] == form
        assert "W1" in builder.text(url)
    assert "no welding procedure yet" in builder.text("/new/weld?hull=W1")
    bench.enter("welds", weld="W1-1", hull="W1", welded_at="2026-03-04 08:00")
    page = builder.text("/hulls/W1")
    assert ways(page, "Nobody has signed")["Sign for the welds"] == "/hulls/W1/sign-welds"
    assert list(ways(page, "The sheet lot of weld")) == ["Complete: Weld W1-1"]
    assert page.split("</section>")[0].count("The procedure is not recorded") == 1


def test_a_blank_beside_a_failure_can_be_filled_from_the_hull_and_from_the_decision(bench, visit):
    bench.mould("H1", temp_oven_c="400", temp_bow_c=None)
    qa = visit(bench, "qa")
    assert "Add later values" in ways(qa.text("/hulls/H1"), "Bow is not recorded")
    url = html.unescape(re.search(r'href="([^"]*)">Add later values', qa.text(DECIDE))[1])
    assert qa.post(url, temp_bow_c="250").location == DECIDE
    assert "Add later values" not in qa.text(DECIDE) + qa.text("/hulls/H1")
    assert hidden(qa.text(DECIDE), "hulls") == "H1"


def test_the_record_that_a_release_links_to_shows_its_checks(bench, visit):
    bench.mould("H1")
    release(bench, "H1")
    assert "Density 0.938 g/cm³ meets the limit" in visit(bench, "auditor").text("/records/signed-checks/SG-0001")
