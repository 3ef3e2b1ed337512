import io
import zipfile
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qms.core.errors import Refused
from qms.intake import limits
from qms.intake.grids import read_grids
from qms.reports.workbook import write_workbook
from tests.support.spreadsheets import delimited, ods, xls, xlsx

NAMES = [["operator", "note"], ["Søren Ångström", "João’s “best”"]]
WORDS = st.text(st.characters(exclude_categories=("Cc", "Cs", "Cn", "Cf")), min_size=1, max_size=8).map(str.strip)
TABLES = st.lists(st.lists(WORDS.filter(bool), min_size=3, max_size=3), min_size=1, max_size=4)


def cells(content, **options):
    return [row.cells for row in read_grids("file.csv", content, **options)[0].rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_names_come_through_any_usual_encoding(encoding):
    assert cells(delimited(NAMES).encode(encoding)) == NAMES


def test_japanese_is_known_by_its_bytes():
    assert cells("試験名,コメント\n".encode("cp932")) == [["試験名", "コメント"]]


@pytest.mark.parametrize(("name", "encoding"), [("Paweł Wałęsa", "cp1250"), ("Смирнов", "cp1251"), ("酬骄", "gbk")])
def test_another_code_page_has_to_be_named(name, encoding):
    content = f"a,b\n1,{name}\n".encode(encoding)
    with pytest.raises(Refused, match=r"Line 2 .* --encoding"):
        cells(content)
    assert cells(content, encoding=encoding)[1] == ["1", name]


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ("a;b\n1,5;2,5\n", ["1,5", "2,5"]),
        ("a,b\n1,x; y; z\n", ["1", "x; y; z"]),
        ("sep=;\r\na;b\r\n1;2\r\n", ["1", "2"]),
        ('a, b\r"1" , "2"\r', ["1", "2"]),
        ("<html><table><tr><th>a<th>b<tr><td>1 &amp; 2</td><td>x<br>y</td></table>", ["1 & 2", "x y"]),
    ],
)
def test_cells_are_split_as_they_were_meant(text, second):
    assert cells(text.encode()) == [["a", "b"], second]


def test_an_open_quotation_mark_does_not_swallow_rows():
    with pytest.raises(Refused, match="Row 2 has a quotation mark"):
        cells(b'a,b\n1,"x\n2,y\n')


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    for content in (b"\n\na,b\n,\n1,2\n", xlsx(one={2: ["", "a"], 4: [1, 2]})):
        assert [row.number for row in read_grids("file", content)[0].rows] == [3, 5]


def test_a_workbook_gives_what_its_cells_show():
    shown = [Decimal("148.5"), "2.1%", "007"]
    assert cells(xlsx(one=[[148.49999999999997, (0.021, "0.0%"), (7, "000"), "#REF!"]])) == [[*shown, "#REF!"]]
    assert cells(ods([[148.49999999999997, ("percentage", 0.021, "2.1%"), ("float", 7, "007")]])) == [shown]
    assert cells(xls([["Søren", 148.49999999999997]])) == [["Søren", Decimal("148.5")]]


@pytest.mark.parametrize(
    ("limit", "most", "make"),
    [
        ("MOST_BYTES", 10, lambda n: b"a" * n),
        ("MOST_ROWS", 10, lambda n: b"a\n" * (n + 1)),
        ("MOST_ROWS", 10, lambda n: xlsx(one={0: ["a"], n: ["b"]})),
        ("MOST_ROWS", 10, lambda n: ods([["a"]], repeated=n + 1)),
        ("MOST_COLUMNS", 10, lambda n: b"a," * n),
        ("MOST_COLUMNS", 10, lambda n: xlsx(one=[["a"] * n])),
        ("MOST_CELLS", 10, lambda n: b"a\n" * n),
    ],
)
def test_a_file_on_a_limit_is_read_and_one_past_it_is_refused(monkeypatch, limit, most, make):
    monkeypatch.setattr(limits, limit, most)
    assert cells(make(most))
    with pytest.raises(Refused, match=r"file\.csv: .*(larger|more) than"):
        cells(make(most + 1))


def test_a_workbook_is_measured_before_it_is_unpacked(monkeypatch):
    content = xlsx(one=[["a"]])
    size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", size)
    assert cells(content)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", size - 1)
    with pytest.raises(Refused, match="unpacks to more than"):
        cells(content)


@settings(max_examples=60)
@given(TABLES, st.sampled_from(",;\t"), st.sampled_from(["\n", "\r\n", "\r"]), st.sampled_from(["utf-8", "utf-16"]))
def test_text_reads_back_as_it_was_written(rows, delimiter, ending, encoding):
    rows = [["hull", "lot", "notes"], *rows]
    assert cells(delimited(rows, delimiter, ending).encode(encoding)) == rows


@settings(max_examples=20)
@given(TABLES)
def test_a_workbook_reads_back_as_it_was_written(rows):
    rows, content = [*rows, ["007", "=A1", "<r>a & b</r>"]], io.BytesIO()
    write_workbook(content, [("one", rows)])
    assert cells(content.getvalue()) == rows


@settings(max_examples=150)
@given(st.sampled_from([b"", b"\xff\xfe", b"<html>", xlsx(one=NAMES), ods(NAMES)]), st.integers(0, 6000), st.binary())
def test_damage_ends_in_a_refusal_or_in_rows(whole, at, noise):
    with suppress(Refused):
        assert cells(whole[:at] + noise + whole[at + len(noise) :])
