"""Decides the order of day and month in a logger's series, using the fact that it records at a steady pace."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from qms.core.text import _
from qms.intake.cells import Cell
from qms.intake.date_forms import DAY_FIRST, MONTH_FIRST, RECENT, YEAR_FIRST, Written, parse
from qms.intake.instruments.recording import Question

_PATTERNS = {DAY_FIRST: r"\bdd?[-./]mm?\b", MONTH_FIRST: r"\bmm?[-./]dd?[-./]y", YEAR_FIRST: r"yy[-./]mm?[-./]d"}
# If day and month are swapped, the date jumps by a month at midnight. Reject an order whose longest step is more than
# this many times that of the best order.
_JUMP = 20


def read_series(cells: Sequence[Cell], heading: str, answer: str) -> list[datetime | None]:
    """`heading` may state the order, as in `Date (dd/mm/yy)`."""
    written = {cell: parsed for cell in dict.fromkeys(cells) if (parsed := parse(cell))}
    undecided = {cell: parsed for cell, parsed in written.items() if parsed.numbers}
    stated = next((order for order, form in _PATTERNS.items() if re.search(form, heading.lower())), answer)
    order = _order(undecided, stated) if undecided else ""
    found = {cell: parsed.readings.get(order if parsed.numbers else "") for cell, parsed in written.items()}
    return [_moment(day) if (day := found.get(cell)) else None for cell in cells]


def _moment(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time.min)


def _order(written: dict[Cell, Written], stated: str) -> str:
    fits = Counter(order for each in written.values() for order in each.readings)
    orders = [order for order in _PATTERNS if fits[order] == max(fits.values())]
    if stated in orders:
        return stated
    days = [
        each for each in {each.numbers: each for each in written.values()}.values() if {*orders} <= {*each.readings}
    ]
    if len(orders) > 1 and YEAR_FIRST in orders and not all(each.numbers[0] in RECENT for each in days):
        orders.remove(YEAR_FIRST)
    steps = {order: _longest_step([each.readings[order] for each in days]) for order in orders}
    orders = [order for order in orders if steps[order] <= min(steps.values()) * _JUMP]
    if len(orders) > 1 and YEAR_FIRST in orders and all(each.numbers[2] >= RECENT.start for each in days):
        orders.remove(YEAR_FIRST)
    if DAY_FIRST in orders and all(each.dotted and each.numbers[2] > 99 for each in days):
        return DAY_FIRST
    for cell, each in written.items():
        if len(readings := [*dict.fromkeys(each.readings[order] for order in orders if order in each.readings)]) > 1:
            one, other = (f"{day.day} {day:%b %Y}" for day in readings[:2])
            raise Question(_("“{text}” can be {one} or {other}", text=cell, one=one, other=other), "date_order")
    return orders[0]


def _longest_step(days: list[date]) -> timedelta:
    ordinals = [day.toordinal() for day in days]
    return timedelta(days=max((abs(later - earlier) for earlier, later in pairwise(ordinals)), default=0))
