"""Lays a grid out under its header: which rows are records, and which column is which field."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from qms.core.errors import Problem
from qms.core.text import _, abbreviated_list
from qms.intake.cells import Cell, Row, text_of
from qms.intake.grids import Grid
from qms.intake.sheets.headings import DATE_WORDS, form_of, stem_of, understand
from qms.intake.sheets.matching import Matcher
from qms.intake.sheets.recognising import header_in, needed_keys
from qms.intake.sheets.tables import Heading, Table
from qms.intake.sheets.units import folded, is_unit, unit_key
from qms.storage.kinds import Kind
from qms.storage.values import NO, NO_VALUE, YES

_MEASURED = re.compile(r"[-+−<>]? ?[0-9][0-9.,: ]*[^0-9]{0,8}")
_TIME_OF_DAY = re.compile(r"[0-9]{1,2}[:.][0-9]{2}(:[0-9]{2})?[^0-9]*")
_TOTALS = ("total", "totals", "grand_total", "sum", "average", "jumlah")
_SAMPLE = 20


class Layout(NamedTuple):
    rows: list[Row]
    exported: bool
    """The header is that of Hullbook's own export, so its values are written as Hullbook writes them."""


def lay_out(table: Table, grid: Grid, kind: Kind, matcher: Matcher) -> Layout:
    index = header_in(grid, kind, matcher)
    header = grid.rows[index]
    texts = [" ".join(text_of(cell).split()) for cell in header.cells]
    rows = [row for row in grid.rows[index + 1 :] if row.cells != header.cells]
    if rows and _is_units(rows[0]):
        units = rows.pop(0)
        texts = [
            f"{text} ({unit})" if text and is_unit(unit := text_of(units.at(n))) else text
            for n, text in enumerate(texts)
        ]
    if len(rows) > 1 and _is_total(rows[-1]):
        table.note(_("Row {row} was passed over as a row of totals", row=rows.pop().number))
    if above := [row.number for row in grid.rows[:index] if sum(c != "" for c in row.cells) > max(len(texts) / 2, 2)]:
        table.note(
            _("These rows lie above the header and were not read: {rows}", rows=abbreviated_list(above)), serious=True
        )
    exported = [text for text in texts if text in kind.specs] == [n for n, s in kind.specs.items() if not s.family]
    width = len(texts) if grid.delimiter else max([len(texts), *(len(row.cells) for row in rows)])
    table.rows = len(rows)
    table.headings = [_heading(n, texts[n] if n < len(texts) else "", rows) for n in range(width)]
    for heading in table.headings:
        if heading.named:
            heading.reading = matcher.reading(kind, heading.text)
            heading.matched = matcher.users_match(kind, heading.text) is not None
            if exported and heading.reading and not heading.matched and kind.spec_for(heading.text):
                heading.reading = heading.reading._replace(column=heading.text)
    _resolve_date_columns(kind, table.headings)
    table.problems += _header_problems(table, kind, grid.location(header))
    if grid.delimiter and rows:
        table.problems += _row_problems(table, grid, kind, header, rows)
    return Layout(rows, exported)


def _is_units(row: Row) -> bool:
    """Some headers have a second row for units, in which the first column has none."""
    first, *units = (unit_key(text_of(cell)) for cell in row.cells)
    return first in ("", "unit", "units") and any(units) and all(is_unit(unit) for unit in units if unit)


def _is_total(row: Row) -> bool:
    label, *sums = (text_of(cell) for cell in row.cells if cell != "")
    return folded(label) in _TOTALS and all(_MEASURED.fullmatch(each) for each in sums)


def _heading(position: int, text: str, rows: list[Row]) -> Heading:
    values: list[Cell] = list(islice((cell for row in rows if (cell := row.at(position)) != ""), _SAMPLE))
    texts = [text for text in map(text_of, values) if text.lower() not in NO_VALUE]
    measured = sum(bool(_MEASURED.fullmatch(each)) or each.lower() in YES | NO for each in texts)
    counts_rows = len(texts) > 2 and texts == [str(n) for n in range(1, len(texts) + 1)]
    measurement = bool(texts) and not counts_rows and (measured * 2 >= len(texts) or stem_of(text) != folded(text))
    return Heading(position, text or _letters(position), bool(text), [text_of(v)[:40] for v in values[:3]], measurement)


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _resolve_date_columns(kind: Kind, headings: list[Heading]) -> None:
    """Ignore a plain `Date` column if another column names the date field. Mark a column of times to join the date."""
    dating = [each for each in headings if each.reading and each.reading.column == kind.when and each.examples]
    times = [each for each in dating if all(map(_TIME_OF_DAY.fullmatch, each.examples))]
    days = [each for each in dating if each not in times]
    if any(each.matched or understand(kind, each.text) for each in days):
        for each in days:
            if form_of(each.text)[0] in DATE_WORDS and not each.matched and not understand(kind, each.text):
                each.reading = None
    if days and len(times) == 1:
        times[0].time_of_day = True


def _header_problems(table: Table, kind: Kind, location: str) -> Iterator[Problem]:
    first: dict[str, Heading] = {}
    for heading in table.headings:
        if heading.reading and heading.examples and not heading.time_of_day:
            other = first.setdefault(heading.reading.column, heading)
            if other is not heading:
                message = _(
                    "“{one}” and “{other}” both stand for {field}. Remove or rename one",
                    one=other.text,
                    other=heading.text,
                    field=heading.reading.column,
                )
                yield Problem(message, location=location)
    present = {heading.reading.column for heading in table.headings if heading.reading}
    # Without its number, a record would be added again by each import.
    for name in sorted((needed_keys(kind) | set(kind.keys if kind.numbered else ())) - present):
        message = _(
            "{kind} need the column {field}. The header has: {headings}",
            kind=kind.plural,
            field=name,
            headings=abbreviated_list((heading.text for heading in table.headings), 8),
        )
        yield Problem(message, location=location)


def _row_problems(table: Table, grid: Grid, kind: Kind, header: Row, rows: list[Row]) -> Iterator[Problem]:
    usual = max(header.width, min(row.width for row in rows))
    numbers = [
        each.position
        for each in table.headings
        if each.reading and (spec := kind.spec_for(each.reading.column)) and spec.value.widget == "number"
    ]
    for row in rows:
        # In a comma-separated file, a decimal comma splits a number in two and shifts the later cells.
        split = (
            row.width > usual
            and grid.delimiter == ","
            and any(text_of(row.at(n)).isdigit() and text_of(row.at(n + 1))[:1].isdigit() for n in numbers)
        )
        if split or len(row.cells) > len(header.cells):
            message = _(
                "The row has more values than the header has columns. Is a comma or other separator within one?"
            )
            yield Problem(message, location=grid.location(row))
    *others, last = rows
    if not grid.text.endswith(("\n", "\r")) and others and last.width < min(row.width for row in [header, *others]):
        yield Problem(_("The file ends in the middle of this row. Was it cut off?"), location=grid.location(last))
