"""Reads the HTML table that some programs save under the name of a workbook."""

import re
from html.parser import HTMLParser

from qms.core.errors import Refused
from qms.core.text import _
from qms.intake import limits
from qms.intake.cells import Row, trimmed_row


def table_rows(text: str) -> list[Row]:
    parser = _Tables()
    if "urn:schemas-microsoft-com:office:spreadsheet" not in text or re.search("<td", text, re.IGNORECASE):
        parser.feed(text.replace("<![", "<!"))
    rows = [
        trimmed_row(number, [" ".join("".join(parts).split()) for parts in cells])
        for number, cells in enumerate(parser.rows, start=1)
    ]
    if not any(row.cells for row in rows):
        raise Refused(_("It is a web page or XML without a plain table. Open it and save it as xlsx or CSV"))
    return [row for row in rows if row.cells]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[list[str]]] = []
        self._cell: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
        elif tag == "br":
            self._cell.append(" ")
        elif tag in ("td", "th") and self.rows:
            spans = {name: int(value) for name, value in attrs if value and re.fullmatch("[0-9]{1,4}", value)}
            if spans.get("rowspan", 1) > 1:
                message = _(
                    "Row {row} has a cell that spans rows. Open the file and save it as xlsx", row=len(self.rows)
                )
                raise Refused(message)
            self._cell = []
            self.rows[-1] += [self._cell, *([] for _more in range(1, spans.get("colspan", 1)))]
            limits.check_extent(len(self.rows), len(self.rows[-1]))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._cell = []

    def handle_data(self, data: str) -> None:
        self._cell.append(data)
