"""Units as instruments write them, and their conversion to °C, N, MPa, mm and s."""

import re
import unicodedata
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from qms.core.text import trimmed
from qms.intake.cells import Cell, text_of
from qms.intake.instruments.words import AREA, FORCE, HUMIDITY, LENGTH, OTHER, STRAIN, STRESS, TEMPERATURE, TIME
from qms.intake.scales import scale_in
from qms.intake.units import FAHRENHEIT_ZERO, KELVIN_ZERO, KGF_N, sizes_of

_DIGITS = Context(prec=15)


class Unit(NamedTuple):
    quantity: str
    symbol: str
    """Of what it converts to."""
    factor: Decimal = Decimal(1)
    zero: Decimal = Decimal()

    def convert(self, value: Decimal) -> Decimal:
        if self.factor == 1:
            return value - self.zero
        converted = _DIGITS.multiply(value - self.zero, self.factor)
        return trimmed(round(converted, 4) if self.zero and abs(converted) < 10**9 else converted)


CELSIUS, PERCENT = Unit(TEMPERATURE, "°C"), Unit(OTHER, "%")
FAHRENHEIT = Unit(TEMPERATURE, "°C", Decimal(5) / 9, Decimal(FAHRENHEIT_ZERO))

# What a channel measures and the unit that it is read in, by the quantity in the table of units.
_READ_AS = {
    "humidity": (HUMIDITY, "%"),
    "force": (FORCE, "N"),
    "stress": (STRESS, "MPa"),
    "length": (LENGTH, "mm"),
    "area": (AREA, "mm²"),
    "strain": (STRAIN, "%"),
    "time": (TIME, "s"),
    "voltage": ("voltage", "V"),
    "current": ("current", "mA"),
    "rotation": ("speed", "rpm"),
    "air pressure": ("pressure", "hPa"),
    "mass": ("mass", "kg"),
}
# In a channel's name, these are more often a letter or a word than a unit.
_UNSAFE = ("m", "t", "g", "mg", "ft", "feet", "meters", "kilo")


def _decimal(size: Fraction) -> Decimal:
    return Decimal(size.numerator) / size.denominator


_UNITS = {
    spelling: Unit(quantity, symbol, _decimal(size))
    for name, (quantity, symbol) in _READ_AS.items()
    for spelling, size in sizes_of(name, _UNSAFE).items()
} | {"c": CELSIUS, "f": FAHRENHEIT, "%": PERCENT, "kelvin": Unit(TEMPERATURE, "°C", zero=Decimal(KELVIN_ZERO))}
# A bare K is left out, since it more often names the type of a thermocouple.
_DEGREES = re.compile(
    r"(?:[°\u030a\ufffd*] ?|(?<![a-z])deg(?:rees?)?\.?[_ ]?|(?:^|(?<=[(\[]))o(?=[cf](?:$|[)\]])))([cf])(?![a-z])"
    r"|(c)elsius|(f)ahrenheit"
)
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]{1,12})[)\]}]")
_LETTER = re.compile(r"(?:_|, ?|/ ?|(?:temp|temperature?|force|load|time) )([a-z])$")


def _plain(text: str) -> str:
    """It mends the degree signs of UTF-8, Chinese and Korean files that were read as Western text."""
    mended = re.sub("¡[æÉ]", "°C", re.sub("Â°|º|¡[ãÆ]", "°", text))
    return unicodedata.normalize("NFKC", mended).lower().strip()


def unit_of(text: str) -> Unit | None:
    """The unit that the whole text is."""
    bare = _plain(text[:30]).strip("()[]{} ")
    if degrees := _DEGREES.fullmatch(bare):
        bare = "".join(degrees.groups(""))
    return _UNITS.get(bare.replace(" ", ""))


def unit_after(cell: Cell) -> Unit | None:
    """The unit that is written after a number."""
    return unit_of(text_of(cell).lstrip("+-−–0123456789.,' \u00a0"))


def degrees_in(text: str) -> set[Unit]:
    return {_UNITS["".join(found)] for found in _DEGREES.findall(_plain(text))}


def unit_in(name: str) -> Unit | None:
    """The unit within a heading such as `Load (kN)`, `Temp, °F (S/N 1)` or `force_kn`."""
    if scale_in(name):
        return None
    text = _plain(name)
    if len(degrees := degrees_in(text)) == 1:
        return degrees.pop()
    if re.search(r"% ?r\.?[hf]|rh ?%", text):
        return _UNITS["%rh"]
    bare = _BRACKETED.sub("", text).strip()
    last = re.split(r"[\s_,]+", bare)[-1]
    # One letter at the end is a unit in `oven_c`, and a name in `Zone C`.
    ending = [last] if len(last) > 1 and last != "in" else _LETTER.findall(bare)
    candidates = [*reversed(_BRACKETED.findall(text)), *ending]
    return next(filter(None, map(unit_of, candidates)), PERCENT if "%" in text else None)


def as_force(unit: Unit) -> Unit:
    """Older machines give a load in kg or lb."""
    return Unit(FORCE, "N", unit.factor * _decimal(KGF_N)) if unit.quantity == "mass" else unit
