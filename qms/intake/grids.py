"""Reads any file of rows and columns as raw cells. The caller works out what the cells mean."""

import re
from dataclasses import dataclass, replace

from qms.core.errors import Refused
from qms.core.text import _
from qms.intake import limits
from qms.intake.cells import Row
from qms.intake.decoding import decode
from qms.intake.delimited import split

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|head|body|meta|style|div|table)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    file: str
    rows: list[Row]
    """The non-empty rows. A gap in their numbers is an empty row."""
    sheet: str = ""
    hidden: bool = False
    formats_known: bool = True
    """False if cell formats could not be read, so any number may have been displayed as a percentage."""
    text: str = ""
    """The whole decoded text, if this is a text file."""
    encoding: str = ""
    delimiter: str = ""

    @property
    def name(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    def location(self, row: Row) -> str:
        return f"{self.name}, row {row.number}"


def read_grids(name: str, content: bytes, *, encoding: str = "", lenient: bool = False) -> list[Grid]:
    """Return one grid for a text file, or one for each non-empty sheet. The content decides the format, not the name.

    `lenient` is for instruments' files, where an odd code page or a stray quotation mark does not affect the readings.
    """
    try:
        limits.check_size(len(content))
        grids = _workbook(name, content) if content.startswith(_WORKBOOKS) else _text(name, content, encoding, lenient)
        if not any(grid.rows for grid in grids):
            raise Refused(_("The file is empty"))
    except Refused as refusal:
        raise Refused(replace(problem, location=name) for problem in refusal.problems) from None
    return [grid for grid in grids if grid.rows]


def _workbook(name: str, content: bytes) -> list[Grid]:
    from qms.intake.workbooks import read_sheets

    return [Grid(name, sheet.rows, sheet.name, sheet.hidden, sheet.formats_known) for sheet in read_sheets(content)]


def _text(name: str, content: bytes, encoding: str, lenient: bool) -> list[Grid]:
    text, encoding = decode(content, encoding, lenient=lenient)
    if _MARKUP.match(text):
        from qms.intake.markup import table_rows

        return [Grid(name, table_rows(text), text=text, encoding=encoding)]
    rows, delimiter = split(text, lenient=lenient)
    return [Grid(name, rows, text=text, encoding=encoding, delimiter=delimiter)]
