import shutil
import sqlite3
from contextlib import closing

import pytest

from qms.reports.pack.jobs import Jobs
from tests.support.databases import sqlite_only

YEAR = {"from": "2026-01-01", "to": "2026-12-31"}


@pytest.mark.parametrize("path", ["/audit-pack", "/audit-pack/any", "/audit-pack/any/file", "/seal"])
def test_a_builder_gets_no_pack_and_no_seal(bench, visit, path):
    assert visit(bench, "builder").get(path).status_code == 403


@pytest.mark.parametrize(("last", "words"), [("", "Give the first"), ("soon", "not a date"), ("2025-01-01", "before")])
def test_a_period_that_cannot_be_is_refused_and_kept(bench, visit, last, words):
    response = visit(bench, "qa").post("/audit-pack", YEAR | {"to": last})
    assert response.status_code == 422
    assert words in response.text
    assert 'value="2026-01-01"' in response.text


@sqlite_only
@pytest.mark.damages_yard
def test_one_pack_is_made_at_a_time_and_its_failure_is_shown(bench, visit):
    visitor = visit(bench, "qa")
    with closing(sqlite3.connect(bench.folder / "hullbook.sqlite")) as database:
        database.executescript("UPDATE lot SET pigment_pct = '1'")
    page = visitor.post("/audit-pack", YEAR).location
    assert visitor.post("/audit-pack", YEAR).location == page
    assert "Another pack is being made" in visitor.post("/audit-pack", YEAR | {"to": "2026-06-30"}).text
    assert bench.app.extensions["packs"].latest[0].ended.wait(90)
    assert "Nothing was signed, because the record P1 of lots" in visitor.text(page)
    assert visitor.get(f"{page}/file").status_code == 404


def test_a_pack_that_the_system_has_cleaned_away_is_made_again(bench, visit, monkeypatch):
    monkeypatch.setattr(Jobs, "_follow", lambda _jobs, job: job.file.write_bytes(b"zip"))
    visitor = visit(bench, "qa")
    for _again in range(2):
        page, job = visitor.post("/audit-pack", YEAR).location, bench.app.extensions["packs"].latest[0]
        assert job.ended.wait(90)
        assert "The pack is ready" in visitor.text(page)
        shutil.rmtree(job.file.parent)
        assert "no longer kept" in visitor.get(page).text


@pytest.mark.parametrize("query", ["what=boats&codes=P1", "what=lots&codes=P1&skip=21", "what=lots&codes=P1%0AP9"])
def test_labels_that_cannot_be_made_bring_the_form_back(bench, visit, query):
    response = visit(bench, "builder").get(f"/labels.pdf?{query}")
    assert response.status_code == 422
    assert ">P1" in response.text
    assert 'class="error"' in response.text
