"""Finds what calamine does not report: the size of each sheet, and the cells that display differently from their value.

A cell that shows 2.1% holds 0.021, a cell that shows 007 holds 7, and calamine returns #REF! as a blank.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from qms.core.text import plain, trimmed
from qms.intake import limits
from qms.intake.cells import Cell

Look = Callable[[Cell], Cell]
Looks = dict[int, dict[int, Look]]
"""For each row and column, counted from 0, the function that turns the cell's value into what it displays."""

NOT_CALCULATED = "#FORMULA!"
_BUILT_IN = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^]]*]')
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c (?=[^<>]*?\br=[\"']([A-Z]+)([0-9]+))([^<>]*)(?<!/)>(?!</)")
_STYLE = re.compile(rb"\bs=[\"']([0-9]+)")
_ERROR = re.compile(rb"\bt=[\"']e[\"']")
_VALUE = re.compile(rb"(?:<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?)?\s*<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")


def survey(archive: ZipFile) -> dict[str, Looks] | None:
    """Return the looks by sheet name, or `None` if this format is not supported. Refuse a sheet that is too large."""
    parts = set(archive.namelist())
    if "xl/workbook.xml" in parts:
        styles = _styles(archive) if "xl/styles.xml" in parts else {}
        return {name: _xlsx_sheet(archive.read(part), styles) for name, part in _sheet_parts(archive) if part in parts}
    return _OdsSurvey(archive).looks if "content.xml" in parts else None


def _percentage(cell: Cell) -> Cell:
    if not isinstance(cell, Decimal):
        return cell
    shown = plain(trimmed(cell * 100))
    # A fourth decimal keeps the point from being taken for a thousands separator.
    return f"{shown}0%" if shown[-4:-3] == "." else f"{shown}%"


def _padded(digits: int, cell: Cell) -> Cell:
    return plain(cell).zfill(digits) if isinstance(cell, Decimal) and cell == cell.to_integral_value() else cell


def _instead(shown: str, cell: Cell) -> Cell:
    return shown


def _styles(archive: ZipFile) -> dict[bytes, Look]:
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = _BUILT_IN | {f.get("numFmtId", ""): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/{*}numFmt")}
    looks: dict[bytes, Look] = {}
    for index, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        code = codes.get(style.get("numFmtId", ""), "")
        if "%" in _LITERAL.sub("", code):
            looks[b"%d" % index] = _percentage
        elif re.fullmatch("0{2,20}", code):
            looks[b"%d" % index] = partial(_padded, len(code))
    return looks


def _sheet_parts(archive: ZipFile) -> list[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
    return [
        (sheet.get("name", ""), f"xl/{targets.get(value)}")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id")
    ]


@cache
def _position(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters[:4]))) - 1


def _xlsx_sheet(xml: bytes, styles: dict[bytes, Look]) -> Looks:
    looks: Looks = defaultdict(dict)
    height = width = 0
    plain_values = not styles and not _ERROR.search(xml) and not _FORMULA.search(xml)
    for cell in _FILLED_CELL.finditer(xml):
        row, column, attributes = int(cell[2]) - 1, _position(cell[1]), cell[3]
        if row >= height or column >= width:
            height, width = max(height, row + 1), max(width, column + 1)
            limits.check_extent(height, width)
        if plain_values:
            continue
        if _ERROR.search(attributes):
            value = _VALUE.match(xml, cell.end())
            looks[row][column] = partial(_instead, value[1].decode() if value else "#VALUE!")
        elif _FORMULA.match(xml, cell.end()) and not _VALUE.match(xml, cell.end()) and b"str" not in attributes:
            looks[row][column] = partial(_instead, NOT_CALCULATED)
        elif (style := _STYLE.search(attributes)) and style[1] in styles:
            looks[row][column] = styles[style[1]]
    return looks


class _OdsSurvey:
    def __init__(self, archive: ZipFile) -> None:
        self.looks: dict[str, Looks] = {}
        self._sheet: Looks = defaultdict(dict)
        self._rows = self._columns = range(0)
        self._width, self._spanned = 0, dict[int, int]()
        self._is_number = self._in_paragraph = False
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._text
        with archive.open("content.xml") as content:
            parser.ParseFile(content)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._in_paragraph = tag == "text:p"
        if tag == "table:table":
            self._sheet = self.looks[attributes.get("table:name", "")] = defaultdict(dict)
            self._rows, self._width = range(0), 0
        elif tag == "table:table-row":
            self._rows, self._columns = _after(self._rows, attributes.get("table:number-rows-repeated")), range(0)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._columns = _after(self._columns, attributes.get("table:number-columns-repeated"))
            holds = attributes.get("office:value-type")
            self._is_number = holds == "float"
            if holds:
                self._width = max(self._width, self._columns.stop)
                limits.check_extent(self._rows.stop, self._width)
                # All sheets of an ods file are read at once, so they share one limit.
                self._spanned[len(self.looks)] = self._rows.stop * self._width
                limits.check_cells(sum(self._spanned.values()))
            if attributes.get("calcext:value-type") == "error":
                self._mark(partial(_instead, "#VALUE!"))
            elif holds == "percentage":
                self._mark(_percentage)

    def _text(self, shown: str) -> None:
        if self._is_number and self._in_paragraph and re.fullmatch("0[0-9]{1,19}", shown):
            self._mark(partial(_padded, len(shown)))

    def _mark(self, look: Look) -> None:
        limits.check_extent(self._rows.stop, self._columns.stop)
        for row in self._rows:
            self._sheet[row] |= dict.fromkeys(self._columns, look)


def _after(last: range, repeated: str | None) -> range:
    return range(last.stop, last.stop + int(repeated or 1))
