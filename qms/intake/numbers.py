"""Reads a column of numbers. The whole column decides which of point and comma is the decimal mark."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Context, Decimal
from typing import NamedTuple

from qms.core.text import _, trimmed
from qms.intake.cells import Ambiguous, Cell, Column, read_each, text_of
from qms.storage.values import NO_VALUE, Invalid

POINT, COMMA = ".", ","
MARKS = {"point": POINT, "comma": COMMA}
Convert = Callable[[Decimal, str], Decimal]
"""Takes a number and the unit written after it, or `""`. Raises `Invalid` if the unit does not fit."""

_PARTS = re.compile(r"([-+]?) ?([0-9.,](?:[0-9.,' ]{0,40}[0-9.,])?)([eE][-+]?[0-9]{1,3})? ?([^0-9.,\s].{0,19})?")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u00a0": " ", "\u202f": " ", "\u2009": " "})
_SIGNS |= {ord(wide): narrow for wide, narrow in zip("０１２３４５６７８９．，－", "0123456789.,-", strict=True)}
_FORMS = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?P<by>[{other}' ])[0-9]{{3}}(?:(?P=by)[0-9]{{3}})*)(?:[{mark}](?P<part>[0-9]*))?"
    )
    for mark, other in ((POINT, COMMA), (COMMA, POINT))
}
_SHOWN_DIGITS = Context(prec=15)


class _Written(NamedTuple):
    values: dict[str, Decimal]
    """The possible values, keyed by the decimal mark that gives each."""
    unit: str

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def decimal_mark(cells: Iterable[Cell]) -> str:
    """Return the decimal mark that these cells use, or `""` if they show neither mark or both."""
    marks = _marks(filter(None, map(_parse, set(cells))))
    return marks.pop() if len(marks) == 1 else ""


def unit_in(cell: Cell) -> str:
    """Return the text after the number."""
    parsed = _parse(cell)
    return parsed.unit if parsed else ""


def read_numbers(cells: Sequence[Cell], mark: str = "", convert: Convert | None = None) -> Column[Decimal]:
    """`mark` is used if the cells do not show their decimal mark, as with only `1,150`.

    Without `mark`, such a column raises `Ambiguous`. Without `convert`, a unit after a number is a fault.
    """
    written = {cell: parsed for cell in set(cells) if (parsed := _parse(cell))}
    shown = _marks(written.values())
    doubtful = {cell for cell, parsed in written.items() if parsed.is_ambiguous}
    if doubtful and not shown and not mark:
        position, cell = next((position, cell) for position, cell in enumerate(cells) if cell in doubtful)
        low, high = sorted(written[cell].values.values(), key=abs)
        raise Ambiguous(_("“{text}” can be {high} or {low}", text=cell, high=high, low=trimmed(low)), position)
    mark = next(iter(shown), mark)

    def read(cell: Cell) -> Decimal | None:
        parsed = written.get(cell)
        if parsed is None and text_of(cell).lower() in NO_VALUE:
            return None
        if parsed is None or (parsed.unit and not convert):
            raise Invalid(_("“{text}” is not a number", text=text_of(cell)[:40]))
        if cell in doubtful and len(shown) > 1:
            raise Invalid(_("“{text}” can be read two ways, as the column mixes decimal points and commas", text=cell))
        value = parsed.values[mark] if cell in doubtful else next(iter(parsed.values.values()))
        return convert(value, parsed.unit) if convert else value

    return read_each(cells, read)


def _marks(numbers: Iterable[_Written]) -> set[str]:
    return {mark for number in numbers if len(number.values) == 1 for mark in number.values}


def _parse(cell: Cell) -> _Written | None:
    if isinstance(cell, Decimal):
        return _Written({POINT: cell, COMMA: cell}, "")
    parts = _PARTS.fullmatch(cell.translate(_SIGNS)) if isinstance(cell, str) else None
    if parts is None or not parts[2].strip(".,"):
        return None
    sign, digits, exponent, unit = parts.groups("")
    values = {}
    for mark, form in _FORMS.items():
        if (match := form.fullmatch(digits)) and not (exponent and match["by"]):
            whole = match[1].replace(match["by"], "") if match["by"] else match[1]
            values[mark] = _without_noise(Decimal(f"{sign}{whole or 0}.{match['part'] or ''}{exponent}"))
    return _Written(values, unit) if values else None


def _without_noise(value: Decimal) -> Decimal:
    """Round away the error of a binary float, which turns 148.5 into 148.49999999999997."""
    if len(value.as_tuple().digits) <= _SHOWN_DIGITS.prec:
        return value
    return trimmed(_SHOWN_DIGITS.plus(value))
