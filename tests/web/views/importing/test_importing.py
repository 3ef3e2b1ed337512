import io
from datetime import timedelta

import pytest

from qms.intake.records import ColumnMatch, WaitingFile
from qms.subjects.moulding.records import Moulding
from tests.support.databases import on_both
from tests.support.visitors import hidden
from web.app import create_app
from web.common import uploads
from web.views.importing import jobs

SHEET = b"hull,mould,moulded_at,lot,surface_ok,<b>Pulver</b>\nH1,M1,2026-03-04 08:00,P1,yes,100\n"


@pytest.fixture(autouse=True)
def _patient(monkeypatch):
    monkeypatch.setattr(jobs, "PATIENCE_S", 60)


def upload(visitor, content=SHEET, name="mouldings.csv"):
    return visitor.post("/import", files=(io.BytesIO(content), name)).location


def seen(visitor, page):
    return hidden(visitor.text(page), "seen")


def test_a_preview_stores_nothing_and_a_second_click_nothing_more(bench, visit):
    builder = visit(bench, "builder")
    page = upload(builder)
    assert "<b>Pulver" not in builder.text(page)
    assert bench.all(Moulding) == []
    digest = seen(builder, page)
    for _click in range(2):
        builder.post(page, seen=digest)
        assert "<h1>Imported" in builder.text(page)
    assert len(bench.all(Moulding)) == 1


def test_an_import_that_would_differ_from_its_preview_is_shown_again(bench, visit):
    qa = visit(bench, "qa")
    page = upload(qa)
    digest = seen(qa, page)
    bench.enter("lots", lot="P1", use_by="2026-02-01")
    qa.post(page, seen=digest)
    assert "Not imported yet" in qa.text(page)
    assert bench.all(Moulding) == []


def test_a_file_of_unknown_kind_can_be_given_one(bench, visit):
    qa = visit(bench, "qa")
    page = upload(qa, b"Form,type\nM2,R360\n", "data.csv")
    qa.post(page, {"kind:data.csv": "moulds"})
    assert "need the column mould" in qa.text(page)
    qa.post(page, {"kind:data.csv": "", "column:moulds:Form": "mould", "column:moulds:type": ""})
    qa.post(page, seen=seen(qa, page))
    assert bench.get("moulds", "M2").type == "R360"
    assert [match.heading for match in bench.all(ColumnMatch)] == ["form"]


@on_both
def test_each_step_may_reach_another_server(bench, open_bench, visit):
    qa = visit(bench, "qa")

    def elsewhere():
        qa.client.application = create_app(open_bench(bench.folder).yard)
        return qa

    page = upload(qa, SHEET.replace(b"100", b"80"))
    elsewhere().post(page, {"column:mouldings:<b>Pulver</b>": "powder_kg"})
    digest = seen(elsewhere(), page)
    assert bench.all(Moulding) == []
    elsewhere().post(page, seen=digest)
    done = elsewhere().text(page)
    assert ("<h1>Imported" in done, "Failures: 1." in done, bench.held()) == (True, True, {"H1"})
    assert bench.all(WaitingFile) == []


def test_an_upload_waits_only_so_long_and_only_the_latest_few_are_kept(bench, visit, monkeypatch):
    monkeypatch.setattr(uploads, "MOST_EACH", 2)
    monkeypatch.setattr(uploads, "KEPT_FOR", timedelta(seconds=3))
    qa, pages = visit(bench, "qa"), []
    for _upload in range(3):
        pages.append(upload(qa))
        bench.yard.clock.now += timedelta(seconds=1)
    bench.yard.clock.now += timedelta(seconds=1)
    assert ([qa.get(page).status_code for page in pages], len(bench.all(WaitingFile))) == ([404, 200, 200], 2)
    bench.yard.clock.now += timedelta(seconds=1)
    assert qa.get(pages[1]).status_code == 404


def test_an_upload_is_its_owners_and_an_auditor_imports_nothing(bench, visit):
    page = upload(visit(bench, "qa"))
    assert visit(bench, "builder").get(page).status_code == 404
    assert visit(bench, "auditor").post("/import").status_code == 403


def test_no_file_and_an_unreadable_one_are_explained(bench, visit):
    qa = visit(bench, "qa")
    assert "Choose a file" in qa.post("/import").text
    assert "It is damaged" in qa.text(upload(qa, b"PK\x03\x04 and no more", "lots.xlsx"))
