"""Finds the tables in a file: runs of rows of one shape, each under its heading."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, islice

from qms.intake.cells import Cell, Row, text_of
from qms.intake.grids import Grid
from qms.intake.instruments.headings import Heading, headings, is_heading
from qms.intake.instruments.shapes import BLANK, DATE, NUMBER, TEXT, VALUES, shape, usual_shape
from qms.intake.instruments.words import SUMMARY, folded, quantity_named

TIMED, _SAMPLE_ROWS = 25, 5000
# Symbols for mean, deviation and count. Case matters, since a capital letter may be a specimen's name.
_SYMBOLS = ("x", "x̄", "s", "n", "ν", "ν [%]", "V [%]")


@dataclass(frozen=True)
class Column:
    position: int
    heading: Heading
    shape: str
    cells: list[Cell]

    @property
    def name(self) -> str:
        return self.heading.name

    @property
    def words(self) -> str:
        return folded(self.heading.name)


@dataclass
class Table:
    grid: Grid
    above: list[Row]
    """The preamble and the heading: all rows since the previous table."""
    rows: list[Row] = field(default_factory=list)

    @cached_property
    def columns(self) -> list[Column]:
        width = max(len(row.cells) for row in self.rows)
        cells = [[row.at(position) for row in self.rows] for position in range(width)]
        shapes = {position: found for position in range(width) if (found := usual_shape(cells[position])) != BLANK}
        named = headings(self.above, shapes)
        return [Column(position, named[position], shapes[position], cells[position]) for position in shapes]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns if column.shape in VALUES]


def is_summary(row: Row) -> bool:
    """Whether the row is a mean, a maximum or a similar statistic, and so neither a reading nor a specimen."""
    first = next(cell for cell in row.cells if cell != "")
    if not isinstance(first, str) or first[0].isdigit():
        return False
    return first in _SYMBOLS or bool(SUMMARY.fullmatch(folded(first[:60])))


def weight(row: Row) -> int:
    """Score how much a row looks like readings. A row with a time outweighs many rows of settings."""
    values = [found for found in map(shape, row.cells) if found in VALUES]
    return 0 if len(values) < 2 else TIMED if NUMBER in values and {*values} != {NUMBER} else 1


def find_tables(grid: Grid) -> list[Table]:
    """Return the tables in file order. A run of rows without its own heading continues the previous table."""
    leads = [_lead(row) for row in grid.rows]
    weights: Counter[tuple[int, str]] = Counter()
    for lead, row in islice(zip(leads, grid.rows, strict=True), _SAMPLE_ROWS):
        weights[lead] += weight(row)
    # The data rows are those whose first value has the most usual position and shape. `+` drops the zero weights.
    usual = +weights or Counter(lead for lead in leads if lead[1] != TEXT)
    if not usual:
        return []
    wanted = usual.most_common(1)[0][0]
    tables: list[Table] = []
    between: list[Row] = []
    for fits, pairs in groupby(zip(leads, grid.rows, strict=True), key=lambda pair: pair[0] == wanted):
        rows = [row for _lead, row in pairs]
        if not fits:
            between = rows
            continue
        if tables and not any(is_heading(row, rows[0]) for row in between):
            tables[-1].rows += [row for row in between if _lead(row)[1] != TEXT and not is_summary(row)]
        else:
            # Do not mistake a first data row with a damaged time for the heading.
            damaged = len(between) > 1 and _alike(between[-1], rows[0]) and is_heading(between[-2], rows[0])
            cut = len(between) - (damaged and any(quantity_named(text_of(cell)) for cell in between[-2].cells))
            tables.append(Table(grid, between[:cut], between[cut:]))
        tables[-1].rows += rows
        between = []
    if tables and between and _alike(between[0], tables[-1].rows[-1]) and not is_summary(between[0]):
        tables[-1].rows.append(between[0])
    for table in tables if wanted[1] != DATE else ():
        table.rows = [row for row in table.rows if not is_summary(row)]
    return [table for table in tables if table.rows]


def _alike(row: Row, sound: Row) -> bool:
    """Whether `row` has a number wherever the undamaged row `sound` has one, ignoring the first value of `sound`."""
    numbers = [p for p, cell in enumerate(sound.cells) if p > _lead(sound)[0] and shape(cell) == NUMBER]
    return bool(numbers) and all(shape(row.at(position)) == NUMBER for position in numbers)


def _lead(row: Row) -> tuple[int, str]:
    """Return the position and the shape of the row's first value."""
    values = ((position, found) for position, cell in enumerate(row.cells) if (found := shape(cell)) in VALUES)
    return next(values, (0, TEXT))


def text_above(table: Table) -> str:
    return "\n".join(" ".join(map(text_of, row.cells)) for row in table.above)
