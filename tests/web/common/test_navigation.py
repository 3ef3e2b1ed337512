"""Each role and each yard is offered what it needs."""

import re
from html import unescape

import pytest

from tests.support import welding
from tests.support.cast import LOT
from tests.support.deciding import concede, spoil_lot


def links(html, opening):
    return re.findall(r"<a [^>]*>([^<]+)</a>", html.split(opening)[1].split("</nav>")[0].split("</details>")[0])


@pytest.mark.parametrize(
    ("role", "entries"),
    [
        ("builder", ["Today", "Log a hull", "Hulls", "Lots", "More", "Help"]),
        ("qa", ["Today", "Log a hull", "Hulls", "Lots", "Quality", "Audit", "More", "Help"]),
        ("auditor", ["Today", "Hulls", "Lots", "Quality", "Audit", "More", "Help"]),
    ],
)
def test_the_menu_follows_the_role(bench, visit, role, entries):
    assert links(visit(bench, role).text("/"), 'aria-label="Main"') == entries


@pytest.mark.parametrize(
    ("process", "path", "step"),
    [
        ("rotomoulded", "/log", "Recipe"),
        ("welded", "/new/weld", "Welding procedure"),
        ("laminated", "/layup", "Resin"),
    ],
)
def test_logging_and_the_first_steps_follow_the_yards_process(empty, visit, process, path, step):
    empty.enter("types", type="T", process=process)
    page = visit(empty, "admin").text("/")
    assert f'<a href="{path}">Log a hull</a>' in page
    assert f"<strong>{step}</strong>" in page
    assert ("<strong>Recipe</strong>" in page) == (process == "rotomoulded")
    assert 'href="/import"' in page


def test_a_hull_is_offered_only_the_records_of_its_process_and_standards(bench, visit):
    bench.mould("H1")
    qa, menu = visit(bench, "qa"), ">Add</summary>"
    assert "Swamp test" not in links(qa.text("/hulls/H1"), menu)
    bench.enter("types", type="R360", standards="bki")
    offered = links(qa.text("/hulls/H1"), menu)
    assert "Swamp test" in offered
    assert not {"Weld test specimen", "Lightweight survey"} & set(offered)


def test_a_welding_yard_is_not_offered_moulding_or_laminating(empty, visit):
    page = visit(welding.set_up(empty), "builder").text("/new/weld")
    assert links(page, 'class="within"') == ["Weld", "Cut-up", "Delivery", "Fault"]


def test_the_search_box_finds_a_page_that_the_role_may_open(bench, visit):
    assert 'href="/trends"' in visit(bench, "qa").text("/search?q=yield")
    assert "Nothing was found" in visit(bench, "builder").text("/search?q=yield")


def test_the_days_work_comes_most_urgent_first(demo, visit):
    assert re.findall(r'class="work[^>]*>\s*<h2>([^<]+?) *<', visit(demo, "qa").text("/")) == [
        "Holds and recalls",
        "Nonconformities, and what is overdue",
        "Coming up",
        "Ready to sign",
        "To do",
        "Early warnings",
        "Ends within 60 days",
    ]


def test_the_nonconformity_that_holds_most_hulls_is_named_first(bench, visit):
    bench.enter("lots", LOT | {"lot": "P2"})
    bench.mould("H0", lot="P2", temp_bow_c="270")
    bench.mould("H1")
    bench.mould("H2")
    spoil_lot(bench)
    assert re.findall(r">(NC-\d+): ", visit(bench, "qa").text("/")) == ["NC-0002", "NC-0001"]


def test_a_hull_under_a_concession_is_not_said_to_conform(bench, visit):
    bench.mould("H1", temp_bow_c="270")
    concede(bench, "H1")
    page = visit(bench, "builder").text("/log?saved=H1")
    assert (bench.status("H1"), "conforms" in page, "An earlier decision covers" in page) == ("ready", False, True)


def test_the_ledger_names_a_file_and_not_its_hash(bench, visit):
    bench.mould("H1", temp_bow_c="270")
    concede(bench, "H1")
    assert "File concession.pdf</a>" in visit(bench, "auditor").text("/ledger")


def test_the_yards_settings_open_as_one_page(bench, visit):
    assert "<h1>Yard settings</h1>" in (page := visit(bench, "admin").text("/records/settings"))
    assert "Complete or correct" in page


def test_a_certificate_that_is_ending_leads_to_its_renewal(demo, visit):
    qa, path = visit(demo, "qa"), "/records/certificates/TA-T360"
    form = qa.text(unescape(re.search(r'href="([^"]+)"[^>]*>Enter its renewal', qa.text(path))[1]))
    assert 'value="T360" checked' in form
    assert "Enter its renewal" not in visit(demo, "auditor").text(path)


def test_a_new_welded_hull_is_proposed_its_type_and_day(empty, visit):
    builder = visit(welding.set_up(empty), "builder")
    form = builder.text(unescape(re.search(r'href="([^"]+)"[^>]*>Start a new hull', builder.text("/new/weld"))[1]))
    assert 'value="2026-12-15"' in form
    assert " selected>" in form


def test_what_ends_soonest_comes_first(bench, visit):
    for name, last_day in (("A", "2027-01-20"), ("B", "2027-01-10")):
        bench.enter("instruments", instrument=name, kind="scale")
        bench.enter("calibrations", instrument=name, calibrated_on="2026-06-01", valid_until=last_day, found_ok="yes")
    bench.mould("H1")
    page = visit(bench, "qa").text("/")
    assert page.index("calibration of B ends") < page.index("calibration of A ends")
