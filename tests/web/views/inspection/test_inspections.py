import pytest

from qms.subjects.inspection.records import Examination, InspectionLot
from tests.support.inspectors import PAPERS, build, form
from tests.support.visitors import hidden


def test_looking_at_a_plan_draws_nothing_and_a_changed_lot_is_shown_again(bench, visit):
    build(bench, 3)
    qa, path = visit(bench, "qa"), "/new/inspection?type=R360"
    page = qa.text(path)
    assert "Inspect all 3 hulls" in page
    bench.mould("H-4")
    assert qa.post(path, seen=hidden(page, "seen")).status_code == 422
    assert bench.all(InspectionLot) == []
    assert qa.post(path, seen=hidden(qa.text(path), "seen"), seed="mine").status_code == 303
    assert bench.get("inspections", "IL-0001").seed != "mine"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("type=R360&from=soon", "is not a date"),
        ("type=R360", "this one has 0"),
        ("delivery=P9&units=4", "is not on record"),
        ("delivery=P1&units=x", "is not a number"),
        ("delivery=P1&units=40", "Inspect 13 of these 40 units"),
    ],
)
def test_the_forming_page_says_what_it_makes_of_the_choice(bench, visit, query, message):
    assert message in visit(bench, "qa").text(f"/new/inspection?{query}")


def test_a_delivery_is_formed_ticked_and_abandoned_by_its_pages(bench, visit):
    qa, path = visit(bench, "qa"), "/new/inspection?delivery=P1&units=2"
    lot = qa.post(path, seen=hidden(qa.text(path), "seen")).location
    assert qa.post(f"{lot}/sample?unit=1", {"name:1": "Section 2: material", "item:1": "yes"}).location.endswith("=2")
    assert "Reason" in qa.text(f"{lot}/abandon")
    assert qa.post(f"{lot}/abandon", reason="The second bag was used").status_code == 303
    assert "Abandoned" in qa.text(lot)
    assert "IL-0001" in qa.text("/inspection-schemes/material/PE")


def test_a_refused_tick_keeps_what_was_ticked_and_a_repeated_one_is_saved_once(bench, visit):
    builder, path = visit(bench, "builder"), f"/inspections/{form(bench, 2).key}/sample?unit=H-1"
    ticks = {"name:1": PAPERS, "item:1": "no", "nonce": "n"}
    assert 'value="no" checked' in builder.post(path, ticks).text
    assert [builder.post(path, ticks, found="<b>No plate</b>").status_code for _twice in range(2)] == [303, 303]
    assert len(bench.all(Examination)) == 1
    assert "&lt;b&gt;No plate" in builder.text("/hulls/H-1")


def test_only_a_qa_manager_records_a_switching_decision(bench, visit):
    answer = visit(bench, "auditor").post("/inspection-schemes/type/R360", decision="reduce", grounds="Mine")
    assert "This needs the role: QA manager" in answer.text


def test_the_calculator_says_what_a_plan_misses(bench, visit):
    page = visit(bench, "builder").text("/sampling?size=60&aql=1,0")
    assert "in this lot 78.3&nbsp;% of the time" in page
    assert "as bad as 16.2 percent" in page
    assert "<polyline" in page
    assert "style=" not in page


@pytest.mark.parametrize(
    "query", ["size=2&aql=10", "size=2&aql=1000", "size=9", "size=999999999&level=III&aql=0.025&severity=tightened"]
)
def test_the_calculator_draws_the_tables_corners(bench, visit, query):
    page = visit(bench, "builder").text(f"/sampling?{query}")
    assert "<polyline" in page
    assert ">nan" not in page


def test_the_calculator_lists_what_is_allowed(bench, visit):
    answer = visit(bench, "builder").get("/sampling?aql=2")
    assert (answer.status_code, "0.65, 1.0, 1.5" in answer.text) == (422, True)
