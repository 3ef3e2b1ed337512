"""Units as people write them, and how each turns into the unit of a field."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from qms.core.text import _, trimmed
from qms.intake.units import FAHRENHEIT_ZERO, KELVIN_ZERO, sizes_of
from qms.storage.values import Invalid

_QUANTITIES = (
    *("temperature", "time", "mass", "length", "stress", "density", "boat speed", "feed", "share", "viscosity"),
    *("melt index", "areal weight", "rotation", "acid value"),
)
# In a heading, these more often mean m/s, a country or a name.
_UNSAFE = ("ms", "us", "μs", "msec", "second", "msi")
_DIGITS = 6


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower-case words joined by `_`, so that `Density (g/cm³)` and `density_g_cm3` are the same."""
    spelt = re.sub("[°º˚]", " ", text).replace("%", " pct ").replace("″", " in ").replace('"', " in ")
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", spelt).lower()))


def unit_key(unit: str) -> str:
    return folded(unit).replace("_", "")


_SIZES = [{unit_key(name): size for name, size in sizes_of(each, _UNSAFE).items()} for each in _QUANTITIES]
_TEMPERATURES, _TIMES = _SIZES[:2]
_FREEZING = {name: Fraction(FAHRENHEIT_ZERO) for name, size in _TEMPERATURES.items() if size != 1} | dict.fromkeys(
    ("k", "kelvin"), Fraction(KELVIN_ZERO)
)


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
