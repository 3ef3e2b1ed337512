"""The types for a file's cells and rows, and for the result of reading a column."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from qms.core.errors import Refused
from qms.core.text import Text, plain
from qms.storage.values import Invalid

T = TypeVar("T")
Cell = str | Decimal | date | datetime | time | timedelta
"""Text without the spaces around it, or a workbook's own number, date or time. A blank is `""`."""


class Row(NamedTuple):
    number: int
    """From 1, as a spreadsheet counts."""
    cells: list[Cell]
    """The cells, without trailing blanks."""
    width: int = 0
    """The number of cells in the file's row, including trailing blanks."""

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""


class Column(NamedTuple, Generic[T]):
    values: list[T | None]
    """A value for each cell. It is `None` if the cell is blank or could not be read."""
    faults: dict[int, Text]
    """Why a cell could not be read, by its position."""


class Ambiguous(Refused):
    """A column can be read in two ways. The message gives both, and the caller adds how the user can choose."""

    def __init__(self, message: Text, position: int) -> None:
        super().__init__(message)
        self.message, self.position = message, position


def trimmed_row(number: int, cells: list[Cell]) -> Row:
    width = len(cells)
    while cells and cells[-1] == "":
        cells.pop()
    return Row(number, cells, width)


def text_of(cell: Cell) -> str:
    return plain(cell) if isinstance(cell, Decimal) else str(cell)


def read_each(cells: Sequence[Cell], read: Callable[[Cell], T | None]) -> Column[T]:
    """Reads each distinct cell once, since columns repeat themselves."""
    values: dict[Cell, T | None] = {"": None}
    faults: dict[Cell, Text] = {}
    for cell in set(cells) - {""}:
        try:
            values[cell] = read(cell)
        except Invalid as error:
            values[cell], faults[cell] = None, error.message
    at_fault = {position: faults[cell] for position, cell in enumerate(cells) if cell in faults} if faults else {}
    return Column([values[cell] for cell in cells], at_fault)
