"""Reads durations that are written like a clock time, such as 31:30."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple

from qms.core.text import _
from qms.intake.cells import Ambiguous, Cell
from qms.intake.sheets.headings import HOURS_MINUTES, MINUTES_SECONDS

_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?(?: ?(?:min|mins))?")
_SPELT = re.compile(r"(?:([0-9]{1,3}) ?h ?)?(?:([0-9]{1,4}) ?(?:min|m|['′]) ?)?(?:([0-9]{1,2}) ?(?:sec|s|[\"″]))?")
# A spreadsheet stores a duration such as 31 hours as a date and time, counted from this day.
_DAY_ZERO = datetime(1899, 12, 31)  # noqa: DTZ001
_HOURS_A_DAY = 24


class _Clock(NamedTuple):
    first: int
    second: int
    third: int | None
    spelt: bool = False


def overflows(cells: Iterable[Cell]) -> bool:
    """Whether a spreadsheet has plainly taken 31:30 for 31 hours and 30 minutes."""
    return any(clock.third == 0 and clock.first >= _HOURS_A_DAY for clock in _clocks(cells).values() if not clock.spelt)


def read_minutes(cells: Sequence[Cell], form: str, usual: str) -> dict[Cell, Fraction]:
    """Return the minutes of each cell that holds a duration.

    `form` is the stated format of two-part values, if any. `usual` is the format that is customary for the field.
    """
    clocks = _clocks(cells)
    short = {cell: clock for cell, clock in clocks.items() if clock.third is None}
    long = {cell: clock for cell, clock in clocks.items() if clock.third is not None and not clock.spelt}
    # A spreadsheet takes a typed 7:30 as hours and minutes, and stores 7:30:00.
    padded = bool(long) and all(clock.third == 0 for clock in long.values()) and any(c.first for c in long.values())
    if not form and usual == MINUTES_SECONDS:
        if padded and all(clock.first for clock in long.values()):
            raise _doubt(cells, long)
        if short and all(clock.first <= 1 for clock in short.values()) and any(c.first == 0 for c in short.values()):
            raise _doubt(cells, short)
    minutes = {}
    for cell, (first, second, third, spelt) in clocks.items():
        in_minutes = (form or usual) != HOURS_MINUTES if third is None else padded and form == MINUTES_SECONDS
        hours = spelt or not in_minutes
        minutes[cell] = first * 60 + second + Fraction(third or 0, 60) if hours else first + Fraction(second, 60)
    return minutes


def _doubt(cells: Sequence[Cell], doubtful: dict[Cell, _Clock]) -> Ambiguous:
    position = next(position for position, cell in enumerate(cells) if cell in doubtful)
    first, second, *_rest = doubtful[cells[position]]
    message = _(
        "“{text}” can be minutes and seconds, or hours and minutes. Choose which (--durations mm:ss or h:mm)",
        text=f"{first}:{second:02}",
    )
    return Ambiguous(message, position)


def _clocks(cells: Iterable[Cell]) -> dict[Cell, _Clock]:
    return {cell: clock for cell in set(cells) if (clock := _clock(cell))}


def _clock(cell: Cell) -> _Clock | None:
    if isinstance(cell, str):
        if found := _CLOCK.fullmatch(cell):
            return _Clock(int(found[1]), int(found[2]), int(found[3]) if found[3] else None)
        if (found := _SPELT.fullmatch(cell)) and sum(map(bool, found.groups())) > 1:
            return _Clock(int(found[1] or 0), int(found[2] or 0), int(found[3] or 0), spelt=True)
    if isinstance(cell, time):
        return _Clock(cell.hour, cell.minute, cell.second)
    span = cell - _DAY_ZERO if isinstance(cell, datetime) and cell.year == 1900 else cell
    if isinstance(span, timedelta) and span >= timedelta():
        minutes, seconds = divmod(round(span.total_seconds()), 60)
        return _Clock(minutes // 60, minutes % 60, seconds)
    return None
