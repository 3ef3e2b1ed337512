"""Any file of rows and columns, as raw cells. What the cells mean is for the caller to find."""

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
    """Those that hold anything. A gap in their numbers is an empty row."""
    sheet: str = ""
    hidden: bool = False
    formats_known: bool = True
    """False where a number may have been shown as a percentage without the file's reader telling."""
    text: str = ""
    """All of a text file, decoded."""
    encoding: str = ""
    delimiter: str = ""

    @property
    def name(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    def location(self, row: Row) -> str:
        return f"{self.name}, row {row.number}"


def read_grids(name: str, content: bytes, *, encoding: str = "", lenient: bool = False) -> list[Grid]:
    """One grid for a text file, and one for each sheet that holds anything. The content decides, never the name.

    `lenient` is for instruments' files, in which an odd code page or a stray quotation mark harms no reading.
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
