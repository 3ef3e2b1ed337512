"""Writes xlsx workbooks in which text stays text: `007` keeps its zeros, and `=A1` is no formula."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import IO, Any

from qms.intake.limits import CUT_SHORT, MOST_ROWS

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_LONGEST_NAME, _LONGEST_CELL = 31, 32_767


def write_workbook(target: IO[bytes], sheets: Iterable[tuple[str, Iterable[Sequence[str]]]]) -> None:
    """Each sheet's first row is its header. Rows are written one at a time, so memory does not grow with them.

    A sheet with more rows than an import accepts continues in another sheet.
    """
    with _workbook(target) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1, "num_format": "@"})
        text = workbook.add_format({"num_format": "@"})
        for name, rows in sheets:
            remaining = iter(rows)
            header = next(remaining, ())
            sheet, number = _begin(workbook, name, header, bold, text), 0
            for row in remaining:
                number += 1
                if number > MOST_ROWS:
                    sheet, number = _begin(workbook, name, header, bold, text), 1
                _write(sheet, number, row, text)


@contextmanager
def _workbook(target: IO[bytes]) -> Iterator[Any]:
    """Open a workbook. On a full disk, clean up xlsxwriter's temporary files and raise the original error."""
    import xlsxwriter

    with TemporaryDirectory(prefix="hullbook-", ignore_cleanup_errors=True) as scratch:
        try:
            with xlsxwriter.Workbook(target, {"constant_memory": True, "use_zip64": True, "tmpdir": scratch}) as made:
                yield made
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


def _begin(workbook: Any, name: str, header: Sequence[str], bold: Any, text: Any) -> Any:
    allowed = re.sub(r"[\[\]:*?/\\']", " ", name).strip() or "Sheet"
    taken, title, copy = {sheet.name.lower() for sheet in workbook.worksheets()}, allowed[:_LONGEST_NAME], 1
    while title.lower() in taken:
        copy += 1
        title = f"{allowed[: _LONGEST_NAME - 5]} ({copy})"
    sheet = workbook.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    for position, heading in enumerate(header):
        sheet.set_column(position, position, min(max(len(heading) + 3, 17), 60), text)
    _write(sheet, 0, header, bold)
    return sheet


def _write(sheet: Any, number: int, row: Sequence[str], style: Any) -> None:
    for position, cell in enumerate(row):
        if len(cell) > _LONGEST_CELL:
            cell = cell[: _LONGEST_CELL - len(CUT_SHORT)] + CUT_SHORT
        if cell.startswith("<r>") and cell.endswith("</r>"):
            # xlsxwriter would take it for its own rich-text markup, and write it unescaped.
            cell += " "
        if cell:
            sheet.write_string(number, position, cell, style)
