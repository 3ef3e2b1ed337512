"""Reads the sheets of xlsx, xls and ods files as the user saw them."""

import io
import math
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from qms.core.errors import Refused
from qms.core.text import _
from qms.intake import limits
from qms.intake.cells import Cell, Row, trimmed_row
from qms.intake.formats import Looks, survey

_HALF_A_SECOND = timedelta(milliseconds=500)


class Sheet(NamedTuple):
    name: str
    rows: list[Row]
    hidden: bool
    formats_known: bool


def read_sheets(content: bytes) -> list[Sheet]:
    try:
        return list(_sheets(content))
    except (Refused, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise Refused(_("The workbook has a password. Save a copy without one")) from None
    except BaseException as error:  # A Rust panic in calamine is not an `Exception`.
        raise Refused(_("It is damaged, or is no workbook. Open it and save it again as xlsx or CSV")) from error


def _sheets(content: bytes) -> Iterator[Sheet]:
    looks = None
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.check_unpacked_size(sum(part.file_size for part in archive.infolist()))
            looks = survey(archive)
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                rows = _rows(workbook.get_sheet_by_name(about.name), (looks or {}).get(about.name, {}))
                yield Sheet(about.name, rows, about.visible != SheetVisibleEnum.Visible, looks is not None)


def _rows(sheet: Any, looks: Looks) -> list[Row]:
    if sheet.start is None:
        return []
    limits.check_extent(sheet.height, sheet.width)
    rows, left = [], sheet.start[1]
    shared: dict[Any, Cell] = {}
    for index, values in enumerate(sheet.iter_rows()):
        cells: list[Cell] = [""] * left
        for value in values:
            if isinstance(value, bool):
                cells.append(str(value).upper())
            else:
                cells.append(shared[value] if value in shared else shared.setdefault(value, _cell(value)))
        for position, look in looks.get(index, {}).items():
            cells += [""] * (position + 1 - len(cells))
            cells[position] = look(cells[position])
        if (row := trimmed_row(index + 1, cells)).cells:
            rows.append(row)
    return rows


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float | int):
        # A spreadsheet shows 15 digits. Any beyond them are binary noise.
        return Decimal(f"{value:.15g}") if math.isfinite(value) else "#NUM!"
    if isinstance(value, timedelta):
        return timedelta(seconds=round(value.total_seconds()))
    if isinstance(value, datetime):
        return (value + _HALF_A_SECOND).replace(microsecond=0) if value.microsecond >= 999_000 else value
    if isinstance(value, time) and value.microsecond >= 999_000:
        return (datetime.combine(datetime.min, value) + _HALF_A_SECOND).replace(microsecond=0).time()  # noqa: DTZ901
    cell: Cell = value
    return cell
