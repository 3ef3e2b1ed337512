"""How much one file may hold. Each limit lies well above what yards bring."""

from qms.core.errors import Refused
from qms.core.text import _

MB = 1024 * 1024
MOST_BYTES = 50 * MB
MOST_UNPACKED_BYTES = 500 * MB
MOST_ROWS = 500_000
MOST_COLUMNS = 1_000
MOST_CELLS = 20_000_000
MOST_CHARACTERS = 250_000
"""The most characters in one cell."""
CUT_SHORT = "… [too long for a cell]"
"""An exported workbook puts this at the end of a text that it had to truncate."""


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise Refused(_("The file is larger than {most} MB. Split it", most=MOST_BYTES // MB))


def check_unpacked_size(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise Refused(_("The workbook unpacks to more than {most} MB. Split it", most=MOST_UNPACKED_BYTES // MB))


def check_extent(rows: int, columns: int) -> None:
    """`rows` includes the header, which does not count towards the limit."""
    if rows > MOST_ROWS + 1:
        raise Refused(_("It has more than {most} rows. Split it", most=f"{MOST_ROWS:,}"))
    if columns > MOST_COLUMNS:
        raise Refused(_("It has more than {most} columns. Delete those not needed", most=f"{MOST_COLUMNS:,}"))
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    if cells > MOST_CELLS:
        raise Refused(_("Its rows and columns span more than {most} cells. Split it", most=f"{MOST_CELLS:,}"))
