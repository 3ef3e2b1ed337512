"""Reads a column of dates and times. The whole column decides the order of day, month and year."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date

from qms.core.text import _
from qms.intake.cells import Ambiguous, Cell, Column, read_each, text_of
from qms.intake.date_forms import DAY_FIRST, MONTH_FIRST, RECENT, YEAR_FIRST, Written, parse
from qms.storage.values import NO_VALUE, Invalid

_MONTHS = 12


def read_dates(cells: Sequence[Cell], order: str = "") -> Column[date]:
    """A cell with a time of day gives a `datetime`, which has a zone only if the cell names one.

    `order` is used if the cells do not show their order, as with only `03/04/2026`. Without `order`, such a column
    raises `Ambiguous`.
    """
    written = {cell: parsed for cell in dict.fromkeys(cells) if (parsed := parse(cell))}
    undecided = {cell: parsed for cell, parsed in written.items() if parsed.numbers}
    orders = _orders(list(undecided.values()), order)
    for cell, parsed in undecided.items():
        if len(days := [*dict.fromkeys(parsed.readings[o] for o in orders if o in parsed.readings)]) > 1:
            one, other = (f"{day.day} {day:%b %Y}" for day in days[:2])
            raise Ambiguous(_("“{text}” can be {one} or {other}", text=cell, one=one, other=other), cells.index(cell))
    swapped = _perhaps_swapped(written, undecided.values())

    def read(cell: Cell) -> date | None:
        text, parsed = text_of(cell)[:40], written.get(cell)
        if parsed is None:
            if text.lower() in NO_VALUE:
                return None
            raise Invalid(_("“{text}” is not a date: write it as 2026-03-04 or 2026-03-04 14:05", text=text))
        if cell in swapped:
            raise Invalid(
                _(
                    "The spreadsheet took some of this column as dates and left the rest as text, so it may "
                    "have swapped day and month in {text}. Write the whole column one way",
                    text=text,
                )
            )
        reading = parsed.readings.get(orders[0]) if parsed.numbers else parsed.readings[""]
        if reading is None:
            raise Invalid(_("“{text}” has day and month in another order than the rest of the column", text=text))
        return reading

    return read_each(cells, read)


def _orders(written: list[Written], stated: str) -> list[str]:
    """Return the orders that fit the most cells, narrowed by the stated order and by common usage."""
    fits = Counter(order for each in written for order in each.readings)
    if stated != YEAR_FIRST and len(fits) > 1 and not _years_may_lead(written):
        del fits[YEAR_FIRST]
    best = [order for order in (DAY_FIRST, MONTH_FIRST, YEAR_FIRST) if fits[order] == max(fits.values(), default=0)]
    # Dates with dots, such as 03.04.2026, are not normally written month first.
    if DAY_FIRST in best and MONTH_FIRST in best and all(each.dotted for each in written):
        best.remove(MONTH_FIRST)
    return [stated] if stated in best else best


def _years_may_lead(written: list[Written]) -> bool:
    firsts, lasts = ({each.numbers[position] for each in written} for position in (0, 2))
    return all(first in RECENT for first in firsts) and (len(lasts) > len(firsts) or min(lasts) < RECENT.start)


def _perhaps_swapped(written: dict[Cell, Written], as_text: Iterable[Written]) -> set[Cell]:
    """Return the date cells in which a spreadsheet may have swapped day and month.

    A spreadsheet that is set to the other order turns 03/04 into the wrong date, and leaves 13/04 as text.
    """
    own, left = [cell for cell in written if isinstance(cell, date)], list(as_text)
    if not left or any(max(each.numbers[:2]) <= _MONTHS for each in left) or any(day.day > _MONTHS for day in own):
        return set()
    return {day for day in own if day.day != day.month}
