"""Each person reads their own language, and the records are the same in any."""

import io
import zipfile

import pytest
from pypdf import PdfReader

from qms.core.errors import Refused
from qms.core.text import _, translated_by, translator
from qms.gate.holds import titles
from qms.gate.records.nonconformities import Nonconformity
from qms.ledger.entries import Entry
from qms.storage.derived import Finding
from tests.support.cast import MOULDING
from tests.support.visitors import hidden
from tests.web.test_every_page import crawl
from web.translations.catalogue import compiled


@pytest.fixture
def indonesian(visit):
    def sign_in(bench, role=None):
        visitor = visit(bench, role)
        assert visitor.post("/language", language="id").status_code == 303
        return visitor

    return sign_in


def test_the_choice_follows_a_person_to_another_device_and_is_nobody_elses(bench, visit, indonesian):
    tablet = indonesian(bench, "builder")
    assert "Catat lambung" in visit(bench, "builder").text("/")
    assert "Log a hull" in visit(bench, "qa").text("/")
    tablet.post("/sign-out")
    assert "User name" in tablet.text("/sign-in")


def test_a_device_keeps_its_choice_until_a_person_has_their_own(bench, indonesian):
    tablet = indonesian(bench)
    assert "Nama pengguna" in tablet.text("/sign-in")
    tablet.post("/sign-in", username="builder", password="hullbook demo")
    token = hidden(tablet.text("/"), "csrf_token")
    assert "Catat lambung" in tablet.text("/")
    assert tablet.post("/language", language="en", csrf_token=token, next="/hulls").location == "/hulls"
    assert "Log a hull" in tablet.text("/")


@pytest.mark.parametrize(
    ("asked", "word"),
    [
        ("id-ID,en;q=0.8", "Nama pengguna"),
        ("jv,id;q=0.9,en;q=0.8", "Nama pengguna"),
        ("en-GB,id;q=0.9", "User name"),
        ("fi,id;q=0", "User name"),
        (";;q=,*", "User name"),
    ],
)
def test_without_a_choice_the_browser_decides(bench, visit, asked, word):
    assert word in visit(bench).get("/sign-in", headers={"Accept-Language": asked}).text


def test_an_unknown_language_is_refused_and_changes_nothing(bench, indonesian):
    builder = indonesian(bench, "builder")
    response = builder.post("/language", language="fi")
    assert response.status_code == 422
    assert "Bahasa itu tidak tersedia" in response.text
    assert "Catat lambung" in builder.text("/")


def test_a_failed_hull_reads_in_indonesian_and_is_stored_as_in_english(new_bench, visit, indonesian):
    stored, pages = [], []
    for sign_in in (visit, indonesian):
        bench = new_bench().set_up()
        builder = sign_in(bench, "builder")
        sent = MOULDING | {"hull": "M1-0001", "temp_oven_c": "290", "cooling_min": ""}
        assert builder.post("/log?mould=M1", sent).status_code == 303
        pages.append(builder.text("/hulls/M1-0001"))
        stored.append([bench.all(model) for model in (Entry, Finding, Nonconformity)])
        assert all(stored[-1])
        assert bench.faults() == []
    assert "290 °C is 5 °C above the limit of 285 °C" in pages[0].replace("\xa0", " ")
    assert "290 °C lebih tinggi 5 °C dari batas 285 °C" in pages[1].replace("\xa0", " ")
    assert "Waktu pendinginan belum dicatat" in pages[1]
    assert stored[0] == stored[1]


def test_a_refusal_of_access_is_translated_and_the_thread_is_left_in_english(bench, indonesian):
    assert "Ini memerlukan peran" in indonesian(bench, "builder").get("/accounts").text
    assert translator.get() is str


def test_an_error_inside_a_sentence_is_stored_in_english():
    message = _("{value}", value=Refused(_("Choose a file")))
    with translated_by(compiled("id").gettext):
        assert (str(message), message.english, message.dump()[1]) == (
            "Pilih berkas",
            "Choose a file",
            {"value": "Choose a file"},
        )


def test_the_api_papers_and_exports_stay_english(bench, indonesian):
    bench.mould("M1-0001")
    qa = indonesian(bench, "qa")
    assert "The API has no such address" in qa.get("/api/v1/no/such/thing/here", headers={"Accept-Language": "id"}).text
    for name, word in (
        ("dossier", "Hull dossier"),
        ("draft-certificate", "certifies nothing"),
        ("plate", "plate data"),
    ):
        paper = PdfReader(io.BytesIO(qa.get(f"/hulls/M1-0001/papers/{name}.pdf").data))
        assert word in paper.pages[0].extract_text()
    with zipfile.ZipFile(io.BytesIO(qa.get("/export/yard.xlsx").data)) as workbook:
        assert any(b"What it holds" in workbook.read(name) for name in workbook.namelist())


def test_an_import_says_in_the_readers_language_where_a_problem_is(bench, indonesian):
    qa = indonesian(bench, "qa")
    sheet = io.BytesIO(b"lot,material,received_on,quantity_kg\nP2,PE,2026-01-02,much\n")
    preview = qa.post("/import", files=(sheet, "lots.csv")).location
    assert "lots.csv, baris 2, kolom quantity_kg: “much” bukan angka" in qa.text(preview)


@pytest.mark.slow
def test_every_page_of_the_demo_yard_opens_in_indonesian(demo, indonesian):
    assert len(crawl(demo, indonesian(demo, "qa"))) > 20


def test_a_stored_title_is_retold_while_its_finding_stands_and_is_left_alone_after(bench):
    def title():
        with bench.yard.read() as tx, translated_by(compiled("id").gettext):
            message = titles(tx, [opened])[opened.key]
            assert message.english == opened.title
            return str(message).replace("\xa0", " ")

    bench.mould("M1-0001", temp_oven_c="290")
    (opened,) = bench.nonconformities()
    assert title().startswith("Lambung M1-0001: Oven 290 °C lebih tinggi 5 °C")
    bench.enter("mouldings", hull="M1-0001", temp_oven_c="291", reason="Misread")
    assert title().startswith("Hull M1-0001: Oven 290 °C is 5 °C above")
