"""What a cell looks like, before anything is read from it."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from functools import lru_cache

from qms.intake.cells import Cell
from qms.intake.date_forms import parse
from qms.intake.instruments.units import unit_of
from qms.storage.values import NO_VALUE

BLANK, TEXT, NUMBER, DATE, CLOCK = "blank", "text", "number", "date", "clock"
VALUES = (NUMBER, DATE, CLOCK)
CLOCK_FORM = re.compile(r"(\d{1,4}):(\d\d)(?::(\d\d))?(?:[.,](\d{1,9}))? ?(?:([ap])\.?m\.?)?", re.IGNORECASE)
_NUMBER = re.compile(r"[-+−–]? ?[.,]?1[1.,'’\s]*(?:[eE][-+]?1+)?(.*)")
_NO_READING = re.compile(r"[-+*#_. ]+|[-+]?(over|under|ovr|burn ?out|open|err(or)?|inf|o\.?l)", re.IGNORECASE)
_ONES = str.maketrans("023456789", "111111111")


def shape(cell: Cell) -> str:
    if isinstance(cell, str):
        # All of a column's cells come to a few patterns once their digits are alike.
        return _of_pattern(cell.translate(_ONES)) if len(cell) <= 60 else TEXT
    return {Decimal: NUMBER, time: CLOCK, timedelta: CLOCK}.get(type(cell), DATE if isinstance(cell, date) else TEXT)


@lru_cache(maxsize=4096)
def _of_pattern(text: str) -> str:
    if text.lower() in NO_VALUE or _NO_READING.fullmatch(text):
        return BLANK
    if CLOCK_FORM.fullmatch(text):
        return CLOCK
    if "1" in text and parse(text):
        return DATE
    number = _NUMBER.fullmatch(text)
    return NUMBER if number and (not number[1] or unit_of(number[1])) else TEXT


def usual_shape(cells: Iterable[Cell]) -> str:
    """A column's shape. A dead channel's marks do not hide the readings that it has."""
    counts = Counter(map(shape, cells))
    del counts[BLANK]
    usual = max(VALUES, key=counts.__getitem__)
    return usual if counts[usual] and counts[usual] * 4 >= counts[TEXT] else TEXT if counts else BLANK
