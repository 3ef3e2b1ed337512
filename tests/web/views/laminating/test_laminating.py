import io
import re

from qms.gate.agenda import agenda
from qms.subjects.laminating.records import Specimen
from tests.support.cast import LOT, MATERIAL
from tests.support.laminated import GRADES, LOTS, hull, laminate, specimens
from tests.support.visitors import hidden

TEST = "/laminate-tests/L1%7C2026-04-01%7C"
GLASS = {"tested_on": "2026-04-01", "glass_content_pct:1": "32", "glass_content_pct:2": "33"}


def fields(html):
    return set(re.findall(r'name="(\w+)"', html))


def test_a_form_asks_for_what_its_kind_of_material_needs_and_nothing_of_the_others(bench, visit):
    qa = visit(laminate(bench), "qa")
    for material, lot in [(MATERIAL, LOT), *zip(GRADES.values(), LOTS.values(), strict=True)]:
        asked = fields(qa.text(f"/new/lot?material={material['material']}"))
        assert asked >= set(lot)
        assert len(asked & {"pigment_pct", "barcol", "moisture_pct"}) == 1
        asked = fields(qa.text(f"/new/records/materials?kind={material['kind']}"))
        assert asked >= set(material)
        assert len(asked & {"polymer", "monomer_pct", "e_glass"}) == 1
    assert "barcol" not in fields(qa.text("/records/lots/P1/edit"))


def test_a_value_in_a_foreign_field_stays_in_sight(bench, visit):
    bench.enter("lots", lot="P1", barcol="40")
    assert "barcol" in fields(visit(bench, "qa").text("/records/lots/P1/edit"))


def test_only_a_yard_with_other_materials_is_asked_which_was_delivered(bench, visit):
    assert "barcol" not in fields(form := visit(bench, "builder").text("/new/lot"))
    assert "pigment_pct" in fields(form)
    assert "Which material was delivered?" in visit(laminate(bench), "builder").text("/new/lot")


def test_a_grades_page_shows_its_restriction_and_the_figures_for_comparison(bench, visit):
    bench.enter("materials", material="PE", brittle_below_c="-10", flexural_modulus_mpa="480", reason="Data sheet")
    page = visit(bench, "auditor").text("/records/materials/PE")
    assert "Use in cold weather is not advised" in page
    assert "For comparison" not in page, "Table 2.2 gives requirements, and only Table 2.3 has typical figures"
    bench.enter("materials", material="HD", kind="pe-sheet", polymer="HDPE", flexural_modulus_mpa="480")
    page = visit(bench, "auditor").text("/records/materials/HD")
    assert re.search(r"Flexural modulus</th><td[^>]*>480\sMPa</td><td[^>]*>750 MPa", page)


def test_the_grid_keeps_what_was_typed_and_the_report_when_a_cell_is_refused(empty, visit):
    builder, path = visit(laminate(empty, laminate_tests=[]), "builder"), "/new/laminate-test?hull=L1"
    report = {"upload:source_file": (io.BytesIO(b"%PDF-1.4 report"), "report.pdf")}
    refused = builder.post(path, GLASS | report | {"glass_content_pct:7": "3o"})
    assert (refused.status_code, empty.all(Specimen)) == (422, [])
    assert re.search(r'name="glass_content_pct:7"[^>]*aria-invalid="true" value="3o"', refused.text)
    assert builder.post(path, GLASS, source_file=hidden(refused.text, "source_file")).status_code == 303
    assert "report.pdf" in builder.text(TEST)


def test_a_second_test_on_one_day_never_overwrites_the_first(empty, visit):
    builder, path = visit(laminate(empty), "builder"), "/new/laminate-test?hull=L1"
    other = GLASS | {"glass_content_pct:2": "34"}
    assert "give it a test number" in builder.post(path, other).text
    assert builder.post(path, {"tested_on": "2026-04-01", "glass_content_pct:3": "33"}).status_code == 422
    assert builder.post(path, other, test="B").status_code == 303
    assert len(empty.all(Specimen)) == 24


def test_a_whole_test_is_widened_narrowed_and_voided_at_once(empty, visit):
    qa = visit(laminate(empty, hulls=[hull("L1"), hull("L2")]), "qa")

    def save(**cells):
        typed = {f"{row['property']}:{row['specimen']}": row["value"] for row in specimens()}
        return qa.post(f"{TEST}/edit", typed, as_of=hidden(qa.text(f"{TEST}/edit"), "as_of"), **cells)

    assert save(stands_for="run", run_from="L1", run_to="L2").status_code == 303
    assert "test of 2026-04-01 on L1" in qa.text("/hulls/L2")
    assert "needs a reason" in save(stands_for="hull", run_from="L1", run_to="L2").text
    assert save(stands_for="hull", run_from="L1", run_to="L2", reason="Another resin").status_code == 303
    assert "No test stands for this hull" in qa.text("/hulls/L2")
    shown = qa.post(f"{TEST}/void", reason="Another yard's panel").text
    qa.post(f"{TEST}/void", reason="Another yard's panel", confirmed=hidden(shown, "confirmed"))
    assert (empty.all(Specimen), qa.get(TEST).status_code, empty.faults()) == ([], 404, [])


def test_a_noted_reading_that_fails_a_hull_leads_to_it(empty, visit):
    builder = visit(laminate(empty), "builder")
    assert builder.post("/new/climate-reading", workshop="Shop").status_code == 422
    saved = builder.post("/new/climate-reading", workshop="Shop", read_at="2026-03-05 09:00", humidity_pct="88")
    assert (saved.location, empty.status("L1")) == ("/hulls/L1", "held")


def test_only_laminated_hulls_have_these_screens(bench, visit):
    bench.mould("M1-1")
    builder = visit(bench, "builder")
    assert [builder.get(path).status_code for path in ("/hulls/M1-1/layup", "/new/laminate-test?hull=M1-1")] == [
        404,
        404,
    ]
    assert "no laminated hull type yet" in builder.text("/layup")


def test_the_days_work_names_open_layups_and_what_is_about_to_expire(empty):
    laminate(empty, layups=[])
    empty.enter("lots", lot="UP1", use_by="2026-12-29", reason="Label")
    empty.enter("lots", lot="GC1", use_by="2026-12-30", reason="Label")
    empty.enter("materials", material="GC", approved_until="2027-02-13", reason="Certificate")
    empty.enter("materials", material="UP", approved_until="2027-02-14", reason="Certificate")
    with empty.yard.read() as tx:
        message = {task.text.english for task in agenda(tx)}
    assert {text for text in message if re.search("laid up|shelf life|approval of", text)} == {
        "Being laid up or curing: L1",
        "The shelf life of lot UP1 ends on 2026-12-29",
        "The approval of GC ends on 2027-02-13",
    }
