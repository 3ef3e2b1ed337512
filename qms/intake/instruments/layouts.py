"""Splits a table into channels. A file has either a column for each channel, or a row for each channel and time."""

import re
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

from qms.intake import limits
from qms.intake.cells import Cell, text_of
from qms.intake.instruments.shapes import BLANK, NUMBER, TEXT, shape
from qms.intake.instruments.tables import Column
from qms.intake.instruments.units import Unit, unit_in, unit_of
from qms.intake.instruments.words import COUNTER, TAG, UNIT, VALIDITY, VALUE, quantity_named

_NOT_A_TAG = re.compile(r"\$.*\$|")
_INVALID = ("0", "false", "no", "bad")


class Series(NamedTuple):
    name: str
    unit: Unit | None
    cells: list[Cell]


def series_of(columns: list[Column], times: Sequence[Hashable] | None) -> tuple[list[Series], list[int] | None]:
    """Return a series for each channel. `columns` must not include the time columns.

    If rows with the same time were merged, the second result has the index of one table row for each merged row.
    """
    tag = next((column for column in columns if TAG.fullmatch(column.words)), None) if times else None
    validity = next((column for column in columns if VALIDITY.fullmatch(column.words)), None)
    numeric = [c for c in columns if c.shape == NUMBER and c is not tag and c is not validity and not _counts_rows(c)]
    if tag and not (tag.shape == TEXT or len(set(times or ())) < len(tag.cells)):
        numeric, tag = sorted([*numeric, tag], key=lambda column: column.position), None
    values = [column for column in numeric if VALUE.fullmatch(column.words)]
    found = [
        Series(column.name or f"#{column.position + 1}", column.heading.unit, _cells(column, columns, validity))
        for column in (values if tag and values else numeric)
    ]
    return _by_tag(found, tag, times, bool(values)) if tag and times else (found, None)


def _counts_rows(column: Column) -> bool:
    if column.name == "#":
        return True
    if COUNTER.search(column.words) and not column.heading.unit and not quantity_named(column.name):
        return True
    if column.position or column.heading.unit:
        return False
    texts = [text_of(cell).removesuffix(".0") for cell in column.cells[:50]]
    return all(t.isdecimal() and len(t) < 12 for t in texts) and all(int(b) == int(a) + 1 for a, b in pairwise(texts))


def _cells(column: Column, columns: list[Column], validity: Column | None) -> list[Cell]:
    cells = column.cells
    if column.heading.unit is None and (units := _unit_column(column, columns)):
        pairs = zip(cells, units.cells, strict=True)
        cells = [f"{text_of(cell)} {unit}".strip() if shape(cell) == NUMBER else cell for cell, unit in pairs]
    if validity:
        cells = ["" if text_of(ok).lower() in _INVALID else c for c, ok in zip(cells, validity.cells, strict=True)]
    return cells


def _unit_column(column: Column, columns: list[Column]) -> Column | None:
    """Find the column that holds this column's units.

    Try the next column, and then the previous one, unless that belongs to a column of numbers on its left.
    """
    at = {each.position: each for each in columns}
    before = [] if at.get(column.position - 2, column).shape == NUMBER and column.position - 2 in at else [-1]
    for other in filter(None, (at.get(column.position + step) for step in [1, *before])):
        written = {text_of(cell) for cell in other.cells if shape(cell) != BLANK}
        known = [unit_of(text) is not None for text in written]
        if other.shape == TEXT and (all(known) or (any(known) and UNIT.fullmatch(other.words))):
            return other
    return None


def _by_tag(found: list[Series], tag: Column, times: Sequence[Hashable], bare: bool) -> tuple[list[Series], list[int]]:
    """Turn a table with a row for each channel (tag) and time into a series for each channel."""
    places: dict[tuple[Hashable, int], int] = {}
    rows: list[int] = []
    members: dict[str, dict[int, int]] = {}
    repeats: dict[tuple[Hashable, str], int] = {}
    for row, (cell, time) in enumerate(zip(tag.cells, times, strict=True)):
        name = " ".join("".join(filter(str.isprintable, text_of(cell)[:100])).split())
        if time is None or _NOT_A_TAG.fullmatch(name):
            continue
        # A tag that has two readings at one time keeps both.
        repeat = repeats[time, name] = repeats.get((time, name), -1) + 1
        if places.setdefault((time, repeat), len(rows)) == len(rows):
            rows.append(row)
        members.setdefault(name, {})[places[time, repeat]] = row
    limits.check_extent(len(rows), len(members) * len(found))
    series = [
        Series(
            name if bare else f"{name} {each.name}",
            each.unit or unit_in(name),
            [each.cells[own[place]] if place in own else "" for place in range(len(rows))],
        )
        for name, own in members.items()
        for each in found
    ]
    return series, rows
