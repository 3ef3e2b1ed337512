"""Units as instruments write them, and their conversion to °C, N, MPa, mm and s."""

import re
import unicodedata
from decimal import Context, Decimal
from typing import NamedTuple

from qms.core.text import trimmed
from qms.intake.cells import Cell, text_of
from qms.intake.instruments.words import AREA, FORCE, HUMIDITY, LENGTH, OTHER, STRAIN, STRESS, TEMPERATURE, TIME
from qms.intake.scales import scale_in

_DIGITS = Context(prec=15)
_LBF, _KGF = Decimal("4.4482216152605"), Decimal("9.80665")
_PSI = _LBF / Decimal("645.16")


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
FAHRENHEIT = Unit(TEMPERATURE, "°C", Decimal(5) / 9, Decimal(32))
_SCALED: dict[tuple[str, str], dict[str, Decimal | int | str]] = {
    (HUMIDITY, "%"): {"%rh rh% %rf %hr %r.h. %r.f. %r.h %r.f": 1},
    (FORCE, "N"): {"n newton": 1, "dan": 10, "kn": 1000, "lbf": _LBF, "kip kips": _LBF * 1000, "kgf kp": _KGF},
    (STRESS, "MPa"): {
        "mpa n/mm2 n/mm^2": 1,
        "gpa kn/mm2": 1000,
        "kpa": "0.001",
        "psi": _PSI,
        "ksi": _PSI * 1000,
        "msi mpsi": _PSI * 10**6,
        "kgf/mm2": _KGF,
        "kgf/cm2": _KGF / 100,
    },
    (LENGTH, "mm"): {"mm": 1, "cm": 10, "μm um": "0.001", "in inch": "25.4"},
    (AREA, "mm²"): {"mm2 mm^2": 1, "cm2 cm^2": 100, "in2 in^2": "645.16"},
    (STRAIN, "%"): {"mm/mm in/in": 100},
    (TIME, "s"): {
        "s sec secs second seconds 秒": 1,
        "ms msec": "0.001",
        "μs us": "0.000001",
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
    },
    ("voltage", "V"): {"v volt volts": 1, "mv": "0.001"},
    ("current", "mA"): {"ma": 1},
    ("speed", "rpm"): {"rpm": 1},
    ("pressure", "hPa"): {"hpa mbar": 1, "bar": 1000},
    ("mass", "kg"): {"kg": 1, "lb lbs": "0.45359237"},
}
_UNITS = {
    spelling: Unit(quantity, symbol, Decimal(factor))
    for (quantity, symbol), scales in _SCALED.items()
    for spellings, factor in scales.items()
    for spelling in spellings.split()
} | {"c": CELSIUS, "f": FAHRENHEIT, "%": PERCENT, "kelvin": Unit(TEMPERATURE, "°C", zero=Decimal("273.15"))}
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
    return Unit(FORCE, "N", unit.factor * _KGF) if unit.quantity == "mass" else unit
