"""Finds a table's time: a date with its time, a date beside a time, or the time since the start."""

import re
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta, timezone
from decimal import Decimal
from typing import NamedTuple

from qms.core.errors import Refused
from qms.core.text import _
from qms.intake.cells import Cell, text_of
from qms.intake.date_forms import parse
from qms.intake.instruments.calendars import read_series
from qms.intake.instruments.figures import Figures
from qms.intake.instruments.recording import Answers, Question
from qms.intake.instruments.shapes import CLOCK, CLOCK_FORM, DATE, NUMBER, shape
from qms.intake.instruments.tables import Column, Table, text_above
from qms.intake.instruments.units import unit_of
from qms.intake.instruments.words import TIME, TIME_OF_DAY, quantity_named
from qms.storage.values import YEARS

_ZONE = re.compile(r"\b(?:GMT|UTC)(?: ?([-+−]) ?(\d{1,2})(?::?([0-5]\d))?)?(?![\w:+-])")
_NO_COLONS = re.compile(r"(\d\d?)\.(\d\d)(?:\.(\d\d))?|(\d\d)(\d\d)(\d\d)?")
_DAY = timedelta(days=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Clock(NamedTuple):
    used: list[Column]
    times: list[datetime | None] | None = None
    elapsed: list[timedelta | None] | None = None


def find_clock(table: Table, figures: Figures, answers: Answers) -> Clock:
    dated, clocks = ([column for column in table.columns if column.shape == each] for each in (DATE, CLOCK))
    named = [c for c in table.columns if c.shape == NUMBER and quantity_named(c.name) == TIME]
    timed = [c for c in table.columns[:1] if c.shape == NUMBER and c.heading.unit and c.heading.unit.quantity == TIME]
    dated = dated or [column for column in named if _holds_day_numbers(column)]
    if not clocks and (clock := _without_colons(table, dated)):
        dated, clocks = [column for column in dated if column.position != clock.position], [clock]
    if dated:
        return _dated(table, dated[0], clocks, figures, answers)
    _refuse_a_named_zone(table)
    if clocks:
        return Clock(clocks[:1], elapsed=_unwrapped(_spans(clocks[0].cells, _counts_minutes(clocks[0], answers))))
    return _counted((named or timed)[0], figures, answers) if named or timed else Clock([])


def _refuse_a_named_zone(table: Table) -> None:
    """Zone names are unreliable: programs write CET in summer too, and CST is used on three continents."""
    for column in table.columns:
        moment, _space, zone = text_of(column.cells[0]).rpartition(" ")
        if re.fullmatch("[A-Z]{3,4}", zone) and ":" in moment and parse(moment):
            raise Refused(
                _("Its times end in {zone}. Export them with an offset such as +01:00, or with none", zone=zone)
            )


def _holds_day_numbers(column: Column) -> bool:
    """Whether the column holds a spreadsheet's serial day numbers, from the year 2000 onwards."""
    days = (parse(cell) for cell in column.cells if shape(cell) == NUMBER)
    return not column.heading.unit and all(day and not day.numbers and day.readings[""].year >= 2000 for day in days)


def _without_colons(table: Table, dated: list[Column]) -> Column | None:
    """Find a column of times such as 08.15 or 0815 beside a date, and return it rewritten as 08:15.

    Times are written like this in Indonesia and Finland.
    """
    for column in table.columns:
        if TIME_OF_DAY.search(column.words) and not column.heading.unit and any(each is not column for each in dated):
            forms = [_NO_COLONS.fullmatch(cell) if isinstance(cell, str) else None for cell in column.cells]
            parts = [[part for part in form.groups() if part] if form else [] for form in forms]
            # A single value such as 8.75 shows that the column holds decimal hours instead.
            if parts.count([]) * 2 < len(parts) and all(int(p[0]) <= 24 and max(p[1:]) < "60" for p in parts if p):
                return replace(column, cells=[":".join(each) for each in parts])
    return None


def _dated(table: Table, column: Column, clocks: list[Column], figures: Figures, answers: Answers) -> Clock:
    used, times = [column], read_series(column.cells, column.heading.text, answers.date_order)
    if clocks and all(each is None or each.time() == time.min for each in times):
        used.append(clocks[0])
        cells = clocks[0].cells
        for other in table.columns:
            if all(text_of(cell).lower() in ("am", "pm") for cell in other.cells):
                cells = [f"{text_of(cell)} {half}" for cell, half in zip(cells, other.cells, strict=True)]
        times = _later(times, _spans(cells, False))
    # The column after the time may hold fractions of a second, such as milliseconds.
    for other in table.columns:
        unit = other.heading.unit
        if other.position == used[-1].position + 1 and other.shape == NUMBER and unit and unit.quantity == TIME:
            parts = [unit.convert(value) if value else Decimal() for value in figures.plain(other)]
            if all(0 <= part < 1 for part in parts):
                used.append(other)
                times = _later(times, [timedelta(seconds=float(part)) for part in parts])
    zone = _zone(" ".join(each.heading.text for each in used)) or _zone(_zone_line(table))
    times = [t.replace(tzinfo=t.tzinfo or zone) if t and t.year in YEARS else None for t in times]
    if len({each.tzinfo is None for each in times if each}) > 1:
        raise Refused(_("Some of its times state an offset from UTC and others do not"))
    return Clock(used, times)


def _later(times: list[datetime | None], spans: list[timedelta | None]) -> list[datetime | None]:
    pairs = zip(times, spans, strict=True)
    return [at + span if at and at.year in YEARS and span is not None and span <= _DAY else None for at, span in pairs]


def _zone_line(table: Table) -> str:
    return "\n".join(line for line in text_above(table).splitlines() if re.match(r"\W*time ?zone", line.lower()))


def _zone(text: str) -> timezone | None:
    found = _ZONE.search(text)
    if found is None or int(found[2] or 0) > 14:
        return None
    offset = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
    return timezone(offset if found[1] == "+" else -offset)


def _spans(cells: list[Cell], minutes_first: bool) -> list[timedelta | None]:
    def span(cell: Cell) -> timedelta | None:
        if isinstance(cell, timedelta):
            return cell
        if not (found := CLOCK_FORM.fullmatch(text_of(cell))):
            return None
        first, second, third, fraction, half = found.groups()
        parts = (0, first, second) if third is None and (minutes_first or fraction) else (first, second, third or 0)
        hours, minutes, seconds = map(int, parts)
        if half:
            hours = hours % 12 + (12 if half.lower() == "p" else 0)
        return timedelta(hours=hours, minutes=minutes, seconds=seconds + float(f"0.{fraction or 0}"))

    return [span(cell) for cell in cells]


def _counts_minutes(column: Column, answers: Answers) -> bool:
    """Whether 12:30 is minutes and seconds. A time of day seldom starts at 00:00, and a stopwatch always does."""
    forms = [found for cell in column.cells if isinstance(cell, str) and (found := CLOCK_FORM.fullmatch(cell))]
    short = [found for found in forms if not any(found.groups()[2:])]
    heading = column.heading.text.lower()
    if not short or "h:m" in heading:
        return False
    if re.search("m(in)?:s", heading) or len(short) < len(forms):
        return True
    if not answers.time_unit and (int(short[0][1]) == 0 or any(int(found[1]) > 24 for found in short)):
        raise Question(_("“{text}” can be hours and minutes, or minutes and seconds", text=short[-1][0]), "time_unit")
    return answers.time_unit == "s"


def _unwrapped(spans: list[timedelta | None]) -> list[timedelta | None]:
    """Add a day each time the clock passes midnight, so that the times keep rising."""
    found: list[timedelta | None] = []
    days, last = timedelta(), None
    for span in spans:
        if span is not None:
            days += _DAY if last is not None and last - span > _DAY / 2 else timedelta()
            last = span
        found.append(None if span is None else span + days)
    return found


def _counted(column: Column, figures: Figures, answers: Answers) -> Clock:
    """Read a column of numbers as Unix time, or as the time since the start."""
    values, unit = figures.plain(column), column.heading.unit
    known = [value for value in values if value is not None]
    for per_second in (1, 1000):
        if known and all(10**9 < value / per_second < 4 * 10**9 for value in known):
            return Clock([column], [_EPOCH + timedelta(seconds=float(v / per_second)) if v else None for v in values])
    unit = unit if unit and unit.quantity == TIME else unit_of(answers.time_unit)
    if unit is None:
        return Clock([column])
    seconds = [None if value is None or abs(value) > 10**9 else float(unit.convert(value)) for value in values]
    return Clock([column], elapsed=[None if each is None else timedelta(seconds=each) for each in seconds])
