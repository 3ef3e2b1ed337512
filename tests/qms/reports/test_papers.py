import io

import pytest
import segno
import typst
from pypdf import PdfReader

from qms.core.errors import NotFound, Refused
from qms.core.standards import IRS
from qms.gate.nonconformities import raise_by_hand
from qms.reports.papers.certificate import draft_certificate, plate_data
from qms.reports.papers.dossier import dossier
from qms.reports.papers.labels import SORTS, labels
from qms.reports.pdf import blocks, glyphs
from qms.reports.pdf.render import document
from qms.storage.derived import HullState
from qms.storage.kinds import kinds
from qms.subjects.materials.rules.grades import IN_THE_COLD, IN_THE_HEAT
from tests.support.cast import LOT, MATERIAL, cutup
from tests.support.deciding import act, concede, erase, finish, release, spoil_lot
from tests.support.packs import pdf_text, squeezed

PAPERS = [dossier, draft_certificate, plate_data]


def absent(bench, paper, *phrases, hull="H1"):
    """Those of the phrases that the hull's paper does not have."""
    with bench.yard.read() as tx:
        text = pdf_text(paper(tx, hull))
    return [phrase for phrase in phrases if squeezed(str(phrase)) not in text]


def test_a_dossier_has_the_checks_the_records_behind_them_and_their_corrections(bench):
    bench.enter("lots", LOT | {"lot": "P2", "certificate": "COA-OTHER"})
    bench.mould("H1", operator="Night shift")
    bench.enter("lots", lot="P1", pigment_pct="2.5", reason="The laboratory's figure")
    bench.enter("cutups", *cutup("H1", bottom="7.77"))
    wanted = [
        "Night shift",
        "COA-1",
        "Recipe R360-A",
        "Material and process rules",
        "2 % → 2.5 %",
        "The laboratory's figure",
        "7.77",
    ]
    assert absent(bench, dossier, *wanted, "COA-OTHER") == ["COA-OTHER"]


@pytest.mark.parametrize("paper", PAPERS)
def test_every_paper_of_a_held_hull_says_so_and_why(bench, paper):
    bench.mould("H1", temp_oven_c="285.1")
    assert absent(bench, paper, "Held: this hull may not leave", "NC-0001", "285.1 °C is 0.1 °C above") == []


def test_a_paper_tells_a_conceded_gap_from_one_that_recalls_the_hull(bench):
    bench.mould("H1", temp_oven_c="285.1")
    concede(bench, "H1")
    release(bench, "H1")
    message = ["(Material and process rules). Use as is (DP-0001)", "On the recall list"]
    assert absent(bench, plate_data, *message) == message[1:]
    erase(bench, "lots", "certificate", lot="P1")
    assert absent(bench, plate_data, *message) == []


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_later_hull_of_a_conceded_lot_has_the_concession_in_its_papers(bench, by_hand):
    if by_hand:
        act(bench, raise_by_hand, title="Damp bags", description="", subject=("lots", "P1"), against_class=True)
    else:
        spoil_lot(bench)
    concede(bench, scope="subject")
    finish(bench)
    bench.mould("H1")
    assert absent(bench, draft_certificate, "Concessions CON-1 (DP-0001, NC-0001)") == []
    assert absent(bench, dossier, "CON-1", "concession.pdf") == []


@pytest.mark.parametrize("paper", PAPERS)
def test_an_unknown_hull_has_no_paper(bench, paper):
    with bench.yard.read() as tx, pytest.raises(NotFound):
        paper(tx, "H9")


def test_the_certificate_is_plainly_a_draft_with_the_contents_of_bki_1_c_1_2(bench):
    bench.enter("settings", yard="yard", address="Quay 4")
    approval = {"certificate": "TA-1", "kind": "type-approval", "types": "R360", "issued_on": "2025-01-01"}
    lapsed = approval | {"certificate": "TA-0", "valid_until": "2026-03-03"}
    bench.enter("certificates", approval | {"valid_until": "2026-03-04", "restrictions": "Daylight only"}, lapsed)
    bench.mould("H1")
    wanted = ["DRAFT", "It is not a certificate", "Test yard", "Quay 4", "R360", "Owner of the design", "validity"]
    wanted += [
        "Material and process rules only",
        "TA-1",
        "Daylight only",
        "date of issue",
        "For the society",
        "Not released",
    ]
    assert absent(bench, draft_certificate, *wanted, "TA-0", "Finnish", "BKI") == ["TA-0", "Finnish", "BKI"]


def test_the_certificate_has_the_restrictions_of_its_material_and_claims_none_only_on_evidence(bench):
    message = [IN_THE_COLD, IN_THE_HEAT, "None follows", "more may apply"]
    figures = {"brittle_below_c": "-40", "shear_modulus_20c_mpa": "300", "shear_modulus_65c_mpa": "290"}
    grades = {"Sound": figures, "Tender": figures | {"brittle_below_c": "-10", "shear_modulus_65c_mpa": "150"}}
    for name, cells in (grades | {"Unknown": figures | {"brittle_below_c": ""}}).items():
        bench.enter("materials", MATERIAL | {"material": name} | cells)
        bench.enter("lots", LOT | {"lot": name, "material": name})
        bench.mould(name, lot=name)
    assert absent(bench, draft_certificate, *message, hull="Tender") == message[2:]
    assert absent(bench, draft_certificate, *message, hull="Sound") == [*message[:2], message[3]]
    assert absent(bench, draft_certificate, *message, hull="Unknown") == message[:3]


def test_the_plate_has_the_restriction_and_the_number_from_the_stability_test(bench):
    bench.mould("H1")
    stated = {"restrictions": "Inland waters only", "certificate": "ST-17"}
    bench.enter("stability-tests", {"hull": "H1", "tested_on": "2026-04-01", "standard": IRS, "persons": 4} | stated)
    assert absent(bench, plate_data, *stated.values()) == []


def test_the_plate_states_the_material_that_was_really_used(bench):
    bench.enter("materials", MATERIAL | {"material": "HD", "polymer": "HDPE"})
    bench.enter("lots", LOT | {"lot": "P2", "material": "HD"})
    bench.mould("H1")
    bench.mould("H2", lot="P2")
    assert absent(bench, plate_data, "Structural material MDPE", "Mould M1", "persons on board ! Not on record") == []
    assert absent(bench, plate_data, "HDPE, where its type states MDPE", hull="H2") == []


@pytest.mark.parametrize(
    ("what", "code", "path"),
    [
        ("hulls", "A/1 #2", "/hulls/A~2F1%20%232"),
        ("lots", "P1", "/records/lots/P1"),
        ("samples", "P1", "/records/lots/P1"),
        ("moulds", "M1", "/records/moulds/M1"),
    ],
)
def test_a_labels_code_opens_its_record(bench, visit, monkeypatch, what, code, path):
    bench.mould("A/1 #2")
    encoded, make_qr = [], segno.make_qr
    monkeypatch.setattr(segno, "make_qr", lambda url, **options: encoded.append(url) or make_qr(url, **options))
    visitor = visit(bench, "builder")
    made = visitor.get("/labels.pdf", query_string={"what": what, "codes": code})
    assert squeezed(f"{SORTS[what].name} {code}") in pdf_text(made.data)
    assert encoded == [f"http://localhost{path}"]
    assert code in visitor.text(path)


@pytest.mark.parametrize(
    ("count", "options", "pages"), [(21, {}, 1), (22, {}, 2), (2, {"skip": 20}, 2), (3, {"roll": True}, 3)]
)
def test_a_sheet_takes_21_labels(bench, count, options, pages):
    with bench.yard.read() as tx:
        made = labels(tx, SORTS["lots"], ["P1"] * count, "http://yard", **options)
    assert len(PdfReader(io.BytesIO(made)).pages) == pages


@pytest.mark.parametrize(
    ("codes", "words"), [([], "at least one"), (["P1", "P9"], "record: P9"), (["P1"] * 1001, "1000")]
)
def test_labels_are_only_for_what_is_on_record(bench, codes, words):
    with bench.yard.read() as tx, pytest.raises(Refused, match=words):
        labels(tx, SORTS["lots"], codes, "http://yard")


def printed(bench, *parts):
    with bench.yard.read() as tx:
        return pdf_text(document(tx, "Title", "Subtitle", parts))


def test_a_character_that_no_font_has_is_spelt_out_and_explained(empty, monkeypatch):
    own = typst.Fonts(include_system_fonts=False, font_paths=[glyphs.FOLDER / "fonts"])
    monkeypatch.setattr(glyphs, "fonts", lambda: own)
    text = printed(empty, blocks.paragraph("Åsa 王伟 🚤 a\u202eb"))
    assert "Åsa[U+738B][U+4F1F]🚤a[U+202E]b" in text
    assert "Unicodenumber" in text
    assert "Unicodenumber" not in printed(empty, blocks.paragraph("Åsa 🚤"))


def test_a_table_says_how_many_rows_it_left_out(empty):
    assert "morerows" not in printed(empty, blocks.table(["N"], [[1], [2]], most=2))
    assert "3morerowsarenotprinted" in printed(empty, blocks.table(["N"], [[n] for n in range(5)], most=2))


def test_a_text_longer_than_a_page_is_printed_whole(empty):
    long = "ab " * 3000 + "x" * 900 + "\n" * 200 + "END"
    text = printed(empty, blocks.table(["A", "B"], [[long, 1]]), blocks.facts([("Short", 1), ("Notes", long)]))
    assert (text.count("END"), text.count("x")) == (2, 1800)


def test_hulls_of_each_process_get_their_papers_with_the_evidence_of_their_trade(demo):
    evidence = {
        "rotomoulded": "Recipe",
        "welded": kinds()["qualifications"].singular,
        "laminated": "Laminate specimens",
    }
    with demo.yard.read() as tx:
        hulls = {row.process: row.key for row in tx.where_in(HullState, "status", ["held"])}
    assert hulls.keys() == evidence.keys()
    for process, hull in hulls.items():
        assert absent(demo, dossier, evidence[process], "Nonconformity NC-", hull=hull) == []
