"""Reads a file's numbers. The whole file decides its decimal mark, since one program wrote it."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

from qms.core.text import _
from qms.intake import cells as raw
from qms.intake.cells import Ambiguous, Cell
from qms.intake.grids import Grid
from qms.intake.instruments.recording import Question
from qms.intake.instruments.shapes import NUMBER, shape
from qms.intake.instruments.tables import Column
from qms.intake.instruments.units import unit_of
from qms.intake.numbers import COMMA, MARKS, POINT, Convert, decimal_mark, read_numbers
from qms.storage.values import Invalid

_SAMPLE_ROWS = 2000
_LARGEST = 30


class Figures:
    def __init__(self, grid: Grid, answer: str) -> None:
        self._grid, self._answer = grid, MARKS.get(answer, "")

    @cached_property
    def _mark(self) -> str:
        cells = {cell for row in self._grid.rows[:_SAMPLE_ROWS] for cell in row.cells if shape(cell) == NUMBER}
        return decimal_mark(cells) or self._answer

    def read(self, cells: Sequence[Cell], convert: Convert, *, small: bool = False) -> raw.Column[Decimal]:
        """Set `small` for a quantity that never reaches 1000. A point or comma in it must be the decimal mark."""

        def bounded(value: Decimal, unit: str) -> Decimal:
            if value and abs(value.adjusted()) > _LARGEST:
                raise Invalid(_("This is out of range"))
            return convert(value, unit)

        with suppress(Ambiguous):
            if not small:
                return read_numbers(cells, "", bounded)
        try:
            return read_numbers(cells, "" if small else self._mark, bounded)
        except Ambiguous as doubt:
            mark = COMMA if COMMA in str(cells[doubt.position]) else POINT
            if small or (mark == POINT and self._grid.delimiter == COMMA):
                return read_numbers(cells, mark, bounded)
            raise Question(doubt.message, "decimal_mark") from None

    def plain(self, column: Column) -> list[Decimal | None]:
        """A column's numbers in the unit of its heading."""

        def same(value: Decimal, unit: str) -> Decimal:
            if unit and unit_of(unit) != column.heading.unit:
                raise Invalid(_("This is in another unit than its column"))
            return value

        return self.read(column.cells, same).values
