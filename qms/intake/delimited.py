"""Splits text into rows, by whichever of tab, semicolon, comma and bar it uses."""

import csv
import io
import re
from itertools import islice

from qms.core.errors import Refused
from qms.core.text import _
from qms.intake import limits
from qms.intake.cells import Row, trimmed_row

_DELIMITERS = "\t;,|"
_STATED = re.compile(r'"?sep=([^\r\n"])"?[\t;, ]*(?=[\r\n]|$)', re.IGNORECASE)
_UNSPLIT = re.compile(r"[\t;,|]")
_NUMBER = re.compile(r"\s*[-+]?[0-9. ]*,[0-9.]+[^\t;,|]{0,8}")
_SPACE_AFTER_QUOTE = r'(?<=[^"])" +(?={}|\r|\n|$)'
_QUOTED_CELL = r'(?<![^{0}\r\n]) *"(?:[^"]|"")*+(?:" *(?![^{0}\r\n])|\Z)'
_SAMPLE = 20_000

csv.field_size_limit(max(csv.field_size_limit(), limits.MOST_CHARACTERS))


def split(text: str, *, lenient: bool = False) -> tuple[list[Row], str]:
    """Return the non-empty rows and the delimiter. With `lenient`, a stray quotation mark is ordinary text."""
    stated = _STATED.match(text)
    delimiter = stated[1] if stated else _sniffed(text)
    text = text[stated.end() :] if stated else text
    if text.count("\n") > limits.MOST_ROWS and '"' not in text:
        # Without quotation marks each line is a row, so the row limit can be checked before splitting.
        limits.check_extent(len(re.findall(rf"([^\s{re.escape(delimiter)}])[^\n]*", text)), 1)
    try:
        return _rows(text, delimiter), delimiter
    except _Broken:
        text = re.sub(_SPACE_AFTER_QUOTE.format(re.escape(delimiter)), '"', text)
    try:
        return _rows(text, delimiter), delimiter
    except _Broken:
        if not lenient:
            raise
    return _rows(text, delimiter, quoted=False), delimiter


class _Broken(Refused):
    pass


def _rows(text: str, delimiter: str, quoted: bool = True) -> list[Row]:
    quoting = csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=True, quoting=quoting)  # type: ignore[arg-type]
    rows: list[Row] = []
    number = widest = 0
    # Equal cells share one string, which halves the memory that a large file takes.
    shared: dict[str, str] = {}
    try:
        for number, cells in enumerate(reader, start=1):
            row = trimmed_row(number, [shared.setdefault(cell, cell) for cell in map(str.strip, cells)])
            if row.cells:
                rows.append(row)
                widest = max(widest, len(row.cells))
                limits.check_extent(len(rows), widest)
    except csv.Error as error:
        if "field limit" in str(error):
            message = _(
                "Row {row} has a cell of more than {most} characters, or a quotation mark that is never closed",
                row=number + 1,
                most=f"{limits.MOST_CHARACTERS:,}",
            )
            raise _Broken(message) from None
        raise _Broken(
            _("Row {row} has a quotation mark that is not closed where its cell ends", row=number + 1)
        ) from None
    return rows


def _sniffed(text: str) -> str:
    """Return the delimiter that leaves the fewest cells with another delimiter in them. Decimal commas do not count."""

    def tidiness(delimiter: str) -> float:
        # Text inside quotation marks says nothing about the delimiter.
        sample = re.sub(_QUOTED_CELL.format(re.escape(delimiter)), "text", text[:_SAMPLE])
        lines = re.split(r"\r\n?|\n", sample)
        rows = list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 300))
        cells = [cell for row in rows for cell in row]
        if all(len(row) < 2 for row in rows):
            return -1
        return sum(not _UNSPLIT.search(cell) or bool(_NUMBER.fullmatch(cell)) for cell in cells) / len(cells)

    scores = {delimiter: tidiness(delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] >= 0 else ","
