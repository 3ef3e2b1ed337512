import io

import pytest

from qms.core.paths import record_path
from qms.ledger.entries import Entry
from tests.support.cast import LOT, MOULDING, RECIPE, cutup
from tests.support.visitors import hidden

GOOD = MOULDING | {"hull": "M1-0001"}


def test_the_form_proposes_a_number_and_a_lot_but_no_measured_value(bench, visit):
    bench.mould("M1-0007")
    page = visit(bench, "builder").text("/log?mould=M1")
    assert 'value="M1-0008"' in page
    assert 'value="P1"' in page
    assert 'value="251.1"' not in page
    assert "246.1 to 256.1 °C" in page


def test_a_double_click_saves_one_hull(bench, visit):
    builder = visit(bench, "builder")
    sent = GOOD | {"moulded_at": "", "nonce": "n"}
    first = builder.post("/log?mould=M1", sent)
    entries = bench.all(Entry)
    bench.yard.clock.now = bench.yard.clock.now.replace(second=1)
    assert builder.post("/log?mould=M1", sent).location == first.location
    assert bench.all(Entry) == entries


def test_the_second_builder_with_a_number_is_told_and_keeps_the_entry(bench, visit):
    bench.mould("M1-0001")
    response = visit(bench, "builder").post("/log?mould=M1", GOOD | {"powder_kg": "102,5"})
    assert response.status_code == 422
    assert "M1-0001 is already on record" in response.text
    assert 'value="102,5"' in response.text
    assert bench.get("mouldings", "M1-0001").powder_kg == 100


def test_later_values_are_added_without_a_reason(bench, visit):
    bench.mould("H1", cooling_min="", moulded_at="2026-12-15 08:00")
    builder = visit(bench, "builder")
    assert "/hulls/H1/finish" in builder.text("/log")
    builder.post("/hulls/H1/finish", cooling_min="45,5")
    assert bench.status("H1") == "ready"


def test_a_recipe_takes_any_measuring_points(bench, visit):
    points = {"temperatures:name": ["Inner air", "Keel"], "temperatures:value": ["205", "240,5"]}
    visit(bench, "qa").post(
        "/new/records/recipes", {"recipe": "B", "type": "R360", "valid_from": "2027-01-01"} | points
    )
    assert bench.get("recipes", "B").temperatures == {"inner_air": 205, "keel": 240.5}


def test_a_backdated_limit_shows_the_verdicts_that_change_before_it_is_saved(bench, visit):
    bench.mould("H1")
    qa, stricter = visit(bench, "qa"), RECIPE | {"recipe": "B", "valid_from": "2026-03-01", "powder_kg": "120"}
    preview = qa.post("/new/records/recipes", stricter)
    assert "Powder 100 kg is 18.8 kg below" in preview.text
    assert bench.get("recipes", "B") is None
    qa.post("/new/records/recipes", stricter, confirmed=hidden(preview.text, "confirmed"))
    assert bench.status("H1") == "held"


def test_a_voided_record_stays_in_view(bench, visit):
    bench.mould("H1", cooling_min="")
    qa = visit(bench, "qa")
    preview = qa.post("/records/mouldings/H1/void", reason="Logged twice")
    qa.post("/records/mouldings/H1/void", reason="Logged twice", confirmed=hidden(preview.text, "confirmed"))
    page = qa.text("/hulls/H1")
    assert all(text in page for text in ("was voided", "Logged twice", "<del>251.1"))


def test_an_upload_survives_a_refusal_and_is_served_as_a_download(bench, visit):
    qa, lot = visit(bench, "qa"), LOT | {"lot": "P2"}
    upload = {"upload:certificate_file": (io.BytesIO(b"<script>alert(1)</script>"), "coa.html")}
    refused = qa.post("/new/records/lots", lot | upload | {"pigment_pct": "much"})
    digest = hidden(refused.text, "certificate_file")
    qa.post("/new/records/lots", lot, certificate_file=digest)
    served = qa.get(f"/files/{bench.get('lots', 'P2').certificate_file}")
    assert (served.data, served.mimetype) == (b"<script>alert(1)</script>", "application/octet-stream")
    assert served.headers["Content-Disposition"].startswith("attachment")
    assert served.headers["X-Content-Type-Options"] == "nosniff"


def test_a_bad_point_of_a_cutup_is_marked_in_its_cell(bench, visit):
    bench.mould("H1")
    grid = {f"{row['zone']}:{row['point']}": row["thickness_mm"] for row in cutup("H1")} | {"measured_on": "2026-12-01"}
    builder = visit(bench, "builder")
    refused = builder.post("/new/cutup?hull=H1", grid | {"side:4": "6..5"})
    assert 'name="side:4" aria-describedby="d-side:4" aria-invalid="true" value="6..5"' in refused.text
    builder.post("/new/cutup?hull=H1", grid | {"pores:structural": "16"})
    assert bench.findings("H1") == {"cutup.pores": "fail"}


@pytest.mark.parametrize("number", ["a/b", "..", "/", "50%_?#", "<script>x</script>", "Søren 船", "~2F", "a\\b"])
def test_any_number_is_found_and_stays_text(bench, visit, number):
    bench.mould(number, temp_bow_c="270")
    auditor = visit(bench, "auditor")
    assert auditor.get("/search", query_string={"q": number}).location == record_path("hulls", number)
    for path in (record_path("hulls", number), "/hulls", "/records/nonconformities/NC-0001"):
        assert "<script>x" not in auditor.text(path)


def test_lists_filter_sort_and_page(bench, visit):
    bench.enter(
        "lots", *(LOT | {"lot": f"L{n:03}", "quantity_kg": n, "supplier": "AB"[n % 2] * 3} for n in range(1, 111))
    )
    qa = visit(bench, "qa")
    page = qa.text("/records/lots?q=bbb&sort=-quantity_kg")
    assert "55 in all, page 1 of 2" in page
    assert page.index("L109") < page.index("L099")
    assert "L009" not in page
    assert "L009" in qa.text("/records/lots?q=bbb&sort=-quantity_kg&page=2")
    assert "Nothing matches" in qa.text("/records/lots?from=2026-01-03")


def test_a_lot_used_beyond_its_quantity_warns(bench, visit):
    bench.mould("H1", powder_kg="5001")
    assert "1 kg more than was delivered" in visit(bench, "qa").text("/records/lots/P1")


def test_search_says_when_it_left_older_records_out_and_can_take_them_in(bench, visit, monkeypatch):
    monkeypatch.setattr("qms.register.search.LATEST", 1)
    for day, hull in enumerate(["OLD-77", "MID-78", "NEW-79"], start=1):
        bench.mould(hull, moulded_at=f"2026-03-0{day} 08:00")
    qa = visit(bench, "qa")
    recent = qa.text("/search?q=-7")
    assert ("NEW-79" in recent, "OLD-77" in recent, "Search them all" in recent) == (True, False, True)
    assert "OLD-77" in qa.text("/search?q=-7&all=1")
    assert qa.get("/search?q=old-77").location == "/hulls/OLD-77"


def test_a_long_list_stops_counting_but_can_be_paged_to_its_end(bench, visit, monkeypatch):
    monkeypatch.setattr("web.common.listing._PAGES_COUNTED", 2)
    bench.enter("lots", *(LOT | {"lot": f"L{n:03}"} for n in range(110)))
    qa = visit(bench, "qa")
    assert "More than 100, page 1" in qa.text("/records/lots")
    assert "111 in all, page 2 of 3" in qa.text("/records/lots?page=2")
