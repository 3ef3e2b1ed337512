"""Decides how to read an ambiguous column: by the import's options, or else by the yard's settings."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from qms.core.text import _
from qms.intake.cells import Ambiguous, Cell, Column, text_of
from qms.intake.date_forms import DAY_FIRST, MONTH_FIRST, YEAR_FIRST
from qms.intake.dates import read_dates
from qms.intake.grids import Grid
from qms.intake.numbers import COMMA, MARKS, POINT, Convert, decimal_mark, read_numbers
from qms.intake.sheets.options import Options
from qms.intake.sheets.tables import Heading
from qms.storage.settings import Settings

_MARK_REMARKS = {POINT: _("read with a decimal point"), COMMA: _("read with a decimal comma")}
_ORDER_REMARKS = {DAY_FIRST: _("read day first"), MONTH_FIRST: _("read month first"), YEAR_FIRST: _("read year first")}


@dataclass
class Conventions:
    options: Options
    settings: Settings
    grid: Grid
    exported: bool
    number_columns: list[Sequence[Cell]]

    def numbers(self, heading: Heading, cells: Sequence[Cell], convert: Convert) -> Column[Decimal]:
        try:
            return read_numbers(cells, convert=convert)
        except Ambiguous as doubt:
            only_points = not any(COMMA in text_of(cell) for cell in cells)
            mark = MARKS.get(self.options.decimal_mark) or self._mark(only_points)
            if not mark:
                message = _(
                    "{doubt}. Choose the decimal mark (--decimal point or --decimal comma)", doubt=doubt.message
                )
                raise Ambiguous(message, doubt.position) from None
        if mark == COMMA or not only_points:
            heading.remarks.append(_MARK_REMARKS[mark])
        return read_numbers(cells, mark, convert)

    def dates(self, heading: Heading, cells: Sequence[Cell], in_heading: str) -> Column[date]:
        try:
            return read_dates(cells, in_heading or self.options.date_order)
        except Ambiguous as doubt:
            order, first = self.settings.date_order or "", doubt
        try:
            column = read_dates(cells, order)
        except Ambiguous:
            message = _(
                "{doubt}. Choose the order of dates (--dates day-first, month-first or year-first)", doubt=first.message
            )
            raise Ambiguous(message, first.position) from None
        heading.remarks.append(_ORDER_REMARKS[order])
        return column

    @cached_property
    def _shown(self) -> str:
        return decimal_mark(cell for cells in self.number_columns for cell in cells)

    def _mark(self, only_points: bool) -> str:
        """Choose the decimal mark for an ambiguous column, or return `""` if the user must choose.

        1.150 is read as an ordinary decimal, unless something suggests decimal commas. 1,150 needs the yard's setting.
        """
        stated, delimiter = MARKS.get(self.settings.decimal_mark or "", ""), self.grid.delimiter
        if only_points and self._shown != COMMA:
            if self._shown == POINT or (delimiter != ";" and (self.exported or not stated)):
                return POINT
            if delimiter == "," and stated == COMMA:
                return ""
        return stated if self._shown in ("", stated) else ""
