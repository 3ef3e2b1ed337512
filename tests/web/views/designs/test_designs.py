from qms.core.paths import to_segment
from tests.support.designs import FERRY, SKIFF, STABILITY, SURVEY, SWAMP, build, key_of


def test_a_calculator_shows_its_working_or_the_range(bench, visit):
    auditor, path = visit(bench, "auditor"), "/calculators/pe-thickness?material=HDPE&speed_kn=20&spacing_m=0.4"
    assert "11.548" in auditor.text(f"{path}&length_m=6")
    refused = auditor.get(f"{path}&length_m=25")
    assert (refused.status_code, "3 to 24 m" in refused.text, 'value="25"' in refused.text) == (422, True, True)
    assert auditor.get("/calculators/nothing").status_code == 404


def test_the_swamp_form_gives_the_masses_and_keeps_what_was_typed(bench, visit):
    builder = visit(build(bench, SKIFF), "builder")
    assert 'data-low="138.12"' in builder.text("/new/swamp-test?hull=D-1&weights=steel&plan=1")
    assert "is not on record" in builder.get("/new/swamp-test?hull=D-9&weights=steel&plan=1").text
    assert "Hull type R360: Persons is needed" in _for_a_plain_hull(bench, builder)
    refused = builder.post("/new/swamp-test", SWAMP | {"hull": "D-1", "load_kg": "heavy"})
    assert (refused.status_code, 'value="86.325"' in refused.text) == (422, True)
    assert builder.post("/new/swamp-test", SWAMP | {"hull": "D-1"}).status_code == 303
    assert bench.findings("D") == {}


def _for_a_plain_hull(bench, visitor):
    bench.mould("M1-1")
    return visitor.get("/new/swamp-test?hull=M1-1&weights=steel&plan=1").text


def test_a_signboard_needs_a_passed_test_and_reports_show_what_is_lacking(bench, visit):
    build(bench, FERRY, 3).enter("stability-tests", STABILITY | {"hull": "D-1", "floats_level": None, "place": "<b>"})
    bench.enter("lightweight-surveys", SURVEY | {"hull": "D-2"}, SURVEY | {"hull": "D-3", "lightweight_kg": 613})
    auditor = visit(bench, "auditor")
    report = auditor.text(f"/stability-tests/{to_segment(key_of('D-1'))}/report")
    assert ("None proved" in report, "&lt;b&gt;" in report) == (True, True)
    assert "test has not passed" in auditor.text("/hulls/D-2/series-report")
    assert auditor.get("/hulls/D-2/signboard").status_code == 404
    bench.enter("stability-tests", STABILITY | {"hull": "D-1"})
    assert "<strong>8</strong>" in auditor.text("/hulls/D-2/signboard")
    assert "needs the full test" in auditor.text("/hulls/D-3/series-report")
    assert auditor.get("/hulls/D-3/signboard").status_code == 404


def test_the_demo_has_a_tested_series_and_a_conversion_to_work_through(demo, visit):
    assert {demo.status(hull) for hull in ("M5-0001", "M5-0005", "M7-0001")} <= {"ready", "released"}
    qa = visit(demo, "qa")
    assert "The next craft needs the full stability test" in qa.text("/records/types/F650")
    assert "11.8&nbsp;kn" in qa.text("/types/S420/speeds")
    assert "5 of 8 items" in qa.text("/records/changes/CH-0002")
    assert qa.post("/changes/CH-0002/items/freeboard", done_on="2026-12-01", waived="No load line").status_code == 303
    assert "4 of 8 items" in qa.text("/records/changes/CH-0002")
    assert qa.get("/changes/CH-0002/items/ice").status_code == 404
