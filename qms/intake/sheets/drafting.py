"""Reads a grid column by column, and makes a draft of each row."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from qms.core.errors import Problem
from qms.core.text import _
from qms.intake.cells import Ambiguous, Cell, Column, text_of
from qms.intake.date_forms import parse
from qms.intake.grids import Grid
from qms.intake.scales import scale_fault
from qms.intake.sheets.conventions import Conventions
from qms.intake.sheets.headings import UTC_TIMES, Reading, has_unit_by_row
from qms.intake.sheets.layout import Layout
from qms.intake.sheets.options import Options
from qms.intake.sheets.quantities import read_by_property, read_quantities
from qms.intake.sheets.tables import Heading, Table
from qms.intake.sheets.words import read_flags, read_words
from qms.storage.fields import Spec
from qms.storage.kinds import Kind
from qms.storage.row_changes import Draft
from qms.storage.settings import Settings


def draft(table: Table, grid: Grid, kind: Kind, layout: Layout, options: Options, settings: Settings) -> None:
    rows = layout.rows
    by_position = list(zip_longest(*(row.cells for row in rows), fillvalue=""))
    fields = [
        (heading, reading, spec, list(by_position[heading.position]))
        for heading in table.headings
        if heading.examples and (reading := heading.reading) and (spec := kind.spec_for(reading.column))
        if not spec.managed
    ]
    numbers: list[Sequence[Cell]] = [cells for *_rest, spec, cells in fields if spec.value.widget == "number"]
    conventions = Conventions(options, settings, grid, layout.exported, numbers)
    columns: dict[str, list[Any]] = {}
    # Read times of day and values last, because a time needs its date and a value needs its property.
    for heading, reading, spec, cells in sorted(fields, key=lambda f: f[0].time_of_day or has_unit_by_row(kind, f[2])):
        try:
            column = _read(kind, heading, reading, spec, cells, conventions, columns)
        except Ambiguous as doubt:
            table.problems.append(Problem(doubt.message, heading.text, grid.location(rows[doubt.position])))
            table.unread.add(reading.column)
            continue
        columns[reading.column] = column.values
        for position, fault in column.faults.items():
            column.values[position] = None
            table.problems.append(Problem(fault, heading.text, grid.location(rows[position])))
    for row, values in zip(rows, zip(*columns.values(), strict=True), strict=False):
        cells_by_name = {name: value for name, value in zip(columns, values, strict=True) if value is not None}
        table.drafts.append(Draft(kind, cells_by_name, grid.location(row), options.reason))
        if kind.numbered and kind.keys[0] not in cells_by_name:
            message = _("Give it a number, so that importing it again does not add it twice")
            table.problems.append(Problem(message, kind.keys[0], grid.location(row)))


def _read(
    kind: Kind,
    heading: Heading,
    reading: Reading,
    spec: Spec,
    cells: list[Cell],
    conventions: Conventions,
    earlier: dict[str, list[Any]],
) -> Column[Any]:
    widget = spec.value.widget
    if widget == "number" and not kind.spec_for(heading.text) and (fault := scale_fault(heading.text)):
        raise Ambiguous(fault, 0)
    if heading.time_of_day:
        return _in_zone(_with_times(earlier.get(reading.column, [None] * len(cells)), cells), reading)
    if widget in ("day", "moment"):
        return _in_zone(conventions.dates(heading, cells, reading.form if reading.form != UTC_TIMES else ""), reading)
    if has_unit_by_row(kind, spec):
        properties = [name or "" for name in earlier.get("property", [""] * len(cells))]
        return read_by_property(heading, reading, cells, properties, conventions)
    if widget == "number":
        return read_quantities(heading, reading, spec, cells, conventions)
    if widget == "flag":
        return read_flags(cells)
    return read_words(spec, cells, delimited=bool(conventions.grid.delimiter), exported=conventions.exported)


def _in_zone(column: Column[date], reading: Reading) -> Column[date]:
    if reading.form != UTC_TIMES:
        return column
    values = [v.replace(tzinfo=v.tzinfo or UTC) if isinstance(v, datetime) else v for v in column.values]
    return Column(values, column.faults)


def _with_times(days: list[date | None], cells: list[Cell]) -> Column[date]:
    column = Column[date](list(days), {})
    for position, (day, cell) in enumerate(zip(days, cells, strict=True)):
        if day is None or cell == "":
            continue
        written = None if isinstance(cell, Decimal) else parse(f"{day:%Y/%m/%d} {text_of(cell)}")
        if written is None or (isinstance(day, datetime) and day.time() != time.min):
            message = _("“{text}” is no time of day for the date beside it: write it as 14:05", text=text_of(cell)[:40])
            column.faults[position] = message
        else:
            column.values[position] = written.readings[""]
    return column
