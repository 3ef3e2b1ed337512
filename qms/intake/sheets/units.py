"""Units as people write them, and how each turns into the unit of a field."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from qms.core.text import _, trimmed
from qms.storage.values import Invalid

_LB, _INCH, _PSI = Fraction("0.45359237"), Fraction("25.4"), Fraction("4.4482216152605") / Fraction("645.16")
# Within one quantity: each unit's spellings, and its size.
_QUANTITIES: list[dict[str, Fraction | int | str]] = [
    {"c degc celsius degreesc oc": 1, "f degf fahrenheit degreesf of": "5/9", "k kelvin": 1},
    {"kg kgs kilo kilos kilograms": 1, "g grams": "1/1000", "mg": "1/1000000", "t tonnes": 1000, "lb lbs pounds": _LB},
    {
        "mm": 1,
        "um μm microns": "1/1000",
        "cm": 10,
        "m metres meters": 1000,
        "in inch inches": _INCH,
        "ft feet": _INCH * 12,
    },
    {"min mins minute minutes": 1, "s sec secs seconds": "1/60", "h hr hrs hour hours": 60},
    {"mpa nmm2": 1, "gpa": 1000, "kpa": "1/1000", "bar": "1/10", "psi": _PSI, "ksi": _PSI * 1000},
    {"gcm3 gcc gml kgl kgdm3": 1, "kgm3": "1/1000"},
    {"kn kt kts knots": 1, "kmh": "1000/1852", "mph": "1609344/1852000"},
    {"mmmin": 1, "cmmin": 10, "mmin": 1000, "mms": 60, "inmin": _INCH},
    {"pct percent pctrh": 1},
    {"mpas cp cps": 1, "pas": 1000},
    {"g10min dgmin": 1},
    {"gm2 gsm": 1},
    {"rpm rmin 1min": 1},
    {"mgkohg mgg": 1},
]
_SIZES = [{name: Fraction(size) for names, size in each.items() for name in names.split()} for each in _QUANTITIES]
_TEMPERATURES, _TIMES = _SIZES[0], _SIZES[3]
_FREEZING = {name: Fraction(32) for name, size in _TEMPERATURES.items() if size != 1} | dict.fromkeys(
    ("k", "kelvin"), Fraction("273.15")
)
_DIGITS = 6


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower-case words joined by `_`, so that `Density (g/cm³)` and `density_g_cm3` are the same."""
    spelt = re.sub("[°º˚]", " ", text).replace("%", " pct ").replace("″", " in ").replace('"', " in ")
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", spelt).lower()))


def unit_key(unit: str) -> str:
    return folded(unit).replace("_", "")


def is_unit(text: str) -> bool:
    return any(unit_key(text) in sizes for sizes in _SIZES)


def is_time(unit: str) -> bool:
    return unit_key(unit) in _TIMES


def fits(unit: str, target: str) -> bool:
    """Whether a value in `unit` can be given in `target`."""
    one, other = unit_key(unit), unit_key(target)
    return bool(one) and (one == other or any(one in sizes and other in sizes for sizes in _SIZES))


def is_same(unit: str, target: str) -> bool:
    return fits(unit, target) and all(converted(Decimal(n), unit, target) == n for n in (0, 1))


def converted(value: Decimal, unit: str, target: str, *, difference: bool = False) -> Decimal:
    """A `difference`, such as a tolerance, has no zero point to shift."""
    one, other = unit_key(unit), unit_key(target)
    if not fits(unit, target):
        if not target:
            raise Invalid(_("This takes a plain number, without “{unit}”", unit=unit))
        raise Invalid(_("“{unit}” cannot be turned into {target}", unit=unit, target=target))
    if one == other:
        return value
    sizes = next(sizes for sizes in _SIZES if one in sizes)
    zero, target_zero = (0 if difference else _FREEZING.get(name, 0) for name in (one, other))
    if sizes[one] == sizes[other] and zero == target_zero:
        return value
    return as_decimal((Fraction(value) - zero) * sizes[one] / sizes[other] + target_zero, value)


def as_decimal(exact: Fraction, given: Decimal = Decimal()) -> Decimal:
    """To six digits, finer than a yard's instruments. A result that is exact in the digits given stays exact."""
    value = Decimal(exact.numerator) / exact.denominator
    if len(value.normalize().as_tuple().digits) <= len(given.as_tuple().digits) or value.adjusted() > 12:
        return trimmed(value)
    return trimmed(round(value, max(_DIGITS - 1 - value.adjusted(), 2)))
