"""Each column's name and unit, from the rows above a table."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qms.intake.cells import Row, text_of
from qms.intake.instruments.shapes import DATE, NUMBER, TEXT, VALUES, shape
from qms.intake.instruments.units import Unit, unit_in, unit_of
from qms.intake.instruments.words import UNIT, folded, quantity_named

_MOST_ROWS, _MOST_PREAMBLE, _LONGEST_NAME = 5, 300, 150


class Heading(NamedTuple):
    name: str = ""
    unit: Unit | None = None
    text: str = ""
    """The name, followed by the text of the heading rows below it."""


def is_heading(row: Row, below: Row) -> bool:
    """Whether `row` has text above at least half of the values in the row `below`."""
    over = [shape(row.at(position)) for position, cell in enumerate(below.cells) if shape(cell) in VALUES]
    return DATE not in over and over.count(TEXT) >= max(min(2, len(over)), len(over) / 2)


def headings(above: Sequence[Row], shapes: Mapping[int, str]) -> dict[int, Heading]:
    """`shapes` gives the shape of each non-empty column, by position."""
    rows = _heading_rows(above, shapes)
    numeric = [position for position, found in shapes.items() if found == NUMBER]
    worded = [row for row in rows if not _holds_units(row, numeric)]
    telling = (row for row in worded if any(map(quantity_named, row.values())))
    names = next(telling, next(iter(worded or rows), {}))
    under = rows[: rows.index(names)] if names else []
    preamble = above[-_MOST_PREAMBLE:]
    found = {}
    for position in shapes:
        name = " ".join("".join(filter(str.isprintable, " ".join(names.get(position, "").split()))).split())
        name, lower = name[:_LONGEST_NAME].strip(), [row.get(position, "") for row in under]
        unit = next(filter(None, map(unit_of, lower)), None) or unit_of(name) or _own_unit(name, names)
        if unit is None and name and position in numeric:
            unit = _from_preamble(preamble, name, position)
        found[position] = Heading(name, unit, " ".join([name, *lower]))
    return found


def _heading_rows(above: Sequence[Row], shapes: Mapping[int, str]) -> list[dict[int, str]]:
    """Return the heading rows, from the table upwards.

    An empty row ends the search, unless only rows of units have been found so far.
    """
    valued = [position for position, found in shapes.items() if found in VALUES]
    numeric = [position for position in valued if shapes[position] == NUMBER]
    rows: list[dict[int, str]] = []
    last = 0
    for row in reversed(above[-2 * _MOST_ROWS :]):
        cells = _aligned(row, list(shapes))
        spans = sum(position in cells for position in valued) >= max(min(2, len(valued)), len(valued) / 2)
        if not rows and not spans:
            continue
        has_names = any(not _holds_units(each, numeric) for each in rows)
        states = any(shape(cell) == DATE or re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells.values())
        if not spans or states or len(rows) == _MOST_ROWS or (has_names and last - row.number > 1):
            break
        rows.append(cells)
        last = row.number
    return rows


def _aligned(row: Row, positions: list[int]) -> dict[int, str]:
    """Return the heading's cells by column. A file that is aligned with extra tabs may pad its heading differently."""
    cells = {position: text_of(cell) for position, cell in enumerate(row.cells) if cell != ""}
    padded = positions[-1] - positions[0] >= len(positions) and not any(p + 1 in positions for p in positions)
    return dict(zip(positions, cells.values(), strict=True)) if padded and len(cells) == len(positions) else cells


def _holds_units(row: Mapping[int, str], numeric: list[int]) -> bool:
    filled = [row[position] for position in numeric if position in row]
    return bool(filled) and sum(unit_of(cell) is not None for cell in filled) * 2 >= len(filled)


def _own_unit(name: str, names: Mapping[int, str]) -> Unit | None:
    # Beside `Temp A` and `Temp B`, the headings `Temp C` and `Temp F` name probes, not units.
    lettered = re.search(r"[ _][A-Za-z]$", name) and f"{name[:-1]}a".lower() in map(str.lower, names.values())
    return None if lettered else unit_in(name)


def _from_preamble(preamble: Sequence[Row], name: str, position: int) -> Unit | None:
    """Find a column's unit above the table: in a line like `Humidity = %rh`, a channel's settings or a row of units."""
    found = set()
    for row in preamble:
        cells = [part.strip() for cell in row.cells for part in re.split("[=:]", text_of(cell)) if part.strip()]
        units = {unit for cell in cells[1:] if (unit := unit_of(cell))}
        if cells and cells[0] == name and len(units) == 1 and (len(cells) == 2 or quantity_named(cells[1]) is None):
            found |= units
        elif cells and UNIT.fullmatch(folded(cells[0])) and len(row.cells) > 2:
            found |= set(filter(None, [unit_of(text_of(row.at(position)))]))
    return found.pop() if len(found) == 1 else None
