"""Reads an instrument's file: finds its table, its time and its channels."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import time
from typing import Any

from qms.core.errors import Refused
from qms.core.text import Text, _, abbreviated_list
from qms.intake.delimited import split
from qms.intake.grids import Grid, read_grids
from qms.intake.instruments.channels import ChannelReader
from qms.intake.instruments.clocks import find_clock
from qms.intake.instruments.figures import Figures
from qms.intake.instruments.layouts import series_of
from qms.intake.instruments.recording import NO_ANSWERS, Answers, Channel, Recording
from qms.intake.instruments.shapes import NUMBER
from qms.intake.instruments.tables import TIMED, Table, find_tables, text_above, weight
from qms.intake.instruments.words import OTHER
from qms.intake.scales import scale_fault

NOTHING_USABLE = _("It holds no table of readings. Export the readings from the instrument's program as CSV or xlsx")
_SAMPLE_ROWS = 300


@contextmanager
def about(name: str) -> Iterator[None]:
    """Add the file's name to any refusal that has no location."""
    try:
        yield
    except Refused as refusal:
        raise type(refusal)(
            replace(problem, location=problem.location or name) for problem in refusal.problems
        ) from None


def grids_of(name: str, content: bytes) -> list[Grid]:
    return [_best_split(grid) if grid.text else grid for grid in read_grids(name, content, lenient=True)]


def read_recording(name: str, content: bytes, answers: Answers = NO_ANSWERS) -> Recording:
    """Read the file's largest table. Tables with the same heading are joined: they are pages or runs of one log."""
    with about(name):
        tables = [table for grid in grids_of(name, content) for table in find_tables(grid)]
        if not tables:
            raise Refused(NOTHING_USABLE)
        largest = max(tables, key=lambda table: len(table.rows))
        alike = [table for table in tables if table.grid is largest.grid and table.names == largest.names]
        whole = largest if len(alike) == 1 else Table(largest.grid, alike[0].above, [r for t in alike for r in t.rows])
        recording = read_table(whole, Figures(whole.grid, answers.decimal_mark), answers)
    taken = set(map(id, alike))
    if others := [t.grid.location(t.rows[0]) for t in tables if id(t) not in taken and len(t.rows) > 2]:
        recording.notes.append(
            _("Only the largest table was read. Others begin at: {places}", places=abbreviated_list(others))
        )
    return recording


def read_table(table: Table, figures: Figures, answers: Answers) -> Recording:
    _refuse_split_numbers(table)
    notes: list[Text] = []
    clock = find_clock(table, figures, answers)
    stamps: list[Any] | None = clock.times or clock.elapsed
    used = {column.position for column in clock.used}
    columns = [column for column in table.columns if column.position not in used]
    series, merged = series_of(columns, stamps)
    _refuse_scales([column.heading.text for column in columns if column.shape == NUMBER] + [s.name for s in series])
    reader = ChannelReader(figures, answers, text_above(table), notes)
    channels = [channel for each in series if (channel := reader.read(*each))]
    rows = range(len(table.rows)) if merged is None else merged
    filled = [index for index in range(len(rows)) if any(channel.values[index] is not None for channel in channels)]
    kept = [index for index in filled if stamps is None or stamps[rows[index]] is not None]
    if untimed := [table.rows[rows[index]].number for index in sorted({*filled} - {*kept})]:
        notes.append(_("Rows without a readable time were left out: {rows}", rows=abbreviated_list(untimed)))
    channels = _distinct([replace(channel, values=[channel.values[index] for index in kept]) for channel in channels])
    if not channels or not (clock.used or any(channel.quantity != OTHER or channel.unit for channel in channels)):
        raise Refused(NOTHING_USABLE)
    chosen = [stamps[rows[index]] for index in kept] if stamps else None
    if clock.times and chosen and len(set(chosen)) < len(chosen) and all(at.time() == time.min for at in chosen):
        notes.append(_("No time of day was understood beside its dates, so every reading counts as at midnight"))
    return Recording(channels, chosen if clock.times else None, chosen if clock.elapsed else None, notes)


def _refuse_scales(headings: list[str]) -> None:
    for heading in headings:
        if fault := scale_fault(heading):
            raise Refused(fault, heading.strip())


def _distinct(channels: list[Channel]) -> list[Channel]:
    """Drop the channels that have no readings, and give the others unique names."""
    seen: Counter[str] = Counter()
    found = []
    for channel in channels:
        if any(value is not None for value in channel.values):
            seen[channel.name] += 1
            name = channel.name if seen[channel.name] == 1 else f"{channel.name} ({seen[channel.name]})"
            found.append(replace(channel, name=name))
    return found


def _refuse_split_numbers(table: Table) -> None:
    """Refuse a row like `20,5,45,1` under two headings: the delimiter has split the numbers at their decimal commas."""
    last = table.columns[-1] if table.columns else None
    if last and table.grid.delimiter == "," and last.shape == NUMBER and not last.name and any(table.names):
        numeric = [column for column in table.columns if column.shape == NUMBER]
        if all(isinstance(cell, str) and "." not in cell for column in numeric for cell in column.cells[:_SAMPLE_ROWS]):
            message = _("Its rows have more cells than its heading. Export it with decimal points, or with semicolons")
            raise Refused(message)


def _best_split(grid: Grid) -> Grid:
    """Try other delimiters if the rows do not look like readings.

    A long preamble can hide the table's delimiter, and some files align their columns with spaces.
    """
    if (weights := _weights(grid)).count(0) < len(weights) / 10:
        return grid
    text = re.sub(r'^"?sep=.*', "", grid.text)
    found = [grid, *(_split_by(grid, text, each) for each in "\t;," if each != grid.delimiter and each in text)]
    best = max(found, key=lambda each: sum(_weights(each)))
    # Try single spaces last, because they also separate a date from its time and a name from its unit.
    for spaces in (" {2,}", " +"):
        if sum(_weights(best)) < TIMED:
            best = max(best, _split_by(grid, re.sub(spaces, "\t", text), "\t"), key=lambda each: sum(_weights(each)))
    return best


def _split_by(grid: Grid, text: str, delimiter: str) -> Grid:
    with suppress(Refused):
        rows = split(f"sep={delimiter}\n{text}", lenient=True)[0]
        return replace(grid, rows=[row._replace(number=row.number - 1) for row in rows], delimiter=delimiter)
    return grid


def _weights(grid: Grid) -> list[int]:
    """Return the `weight` of each of the last rows. A row whose values were not split apart weighs 0."""
    return [
        0 if any(isinstance(cell, str) and re.search(r"\d[;\t]", cell) for cell in row.cells) else weight(row)
        for row in grid.rows[-_SAMPLE_ROWS:]
    ]
