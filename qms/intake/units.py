"""The one table of units. Spreadsheets and instrument files each take from it what they can read safely."""

from collections.abc import Container
from fractions import Fraction

POUND_KG, INCH_MM, KGF_N = Fraction("0.45359237"), Fraction("25.4"), Fraction("9.80665")
_LBF = POUND_KG * KGF_N
_PSI = _LBF / INCH_MM**2
FAHRENHEIT_ZERO, KELVIN_ZERO = "32", "273.15"
"""What each scale shows at 0 °C."""

# For each quantity: the spellings of each unit, and its size in the unit whose size is 1.
_QUANTITIES: dict[str, dict[str, Fraction | int | str]] = {
    "temperature": {"c degc celsius degreesc oc": 1, "f degf fahrenheit degreesf of": "5/9", "k kelvin": 1},
    "mass": {
        "kg kgs kilo kilos kilograms": 1,
        "g grams": "1/1000",
        "mg": "1/1000000",
        "t tonnes": 1000,
        "lb lbs pounds": POUND_KG,
    },
    "length": {
        "mm": 1,
        "um μm microns": "1/1000",
        "cm": 10,
        "m metres meters": 1000,
        "in inch inches": INCH_MM,
        "ft feet": INCH_MM * 12,
    },
    "area": {"mm2 mm^2": 1, "cm2 cm^2": 100, "in2 in^2": INCH_MM**2},
    "time": {
        "s sec secs second seconds 秒": 1,
        "ms msec": "1/1000",
        "μs us": "1/1000000",
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
    },
    "force": {"n newton": 1, "dan": 10, "kn": 1000, "lbf": _LBF, "kip kips": _LBF * 1000, "kgf kp": KGF_N},
    "stress": {
        "mpa n/mm2 n/mm^2": 1,
        "gpa kn/mm2": 1000,
        "kpa": "1/1000",
        "bar": "1/10",
        "psi": _PSI,
        "ksi": _PSI * 1000,
        "msi mpsi": _PSI * 10**6,
        "kgf/mm2": KGF_N,
        "kgf/cm2": KGF_N / 100,
    },
    "air pressure": {"hpa mbar": 1, "bar": 1000},
    "strain": {"mm/mm in/in": 100},
    "density": {"g/cm3 g/cc g/ml kg/l kg/dm3": 1, "kg/m3": "1/1000"},
    "boat speed": {"kn kt kts knots": 1, "km/h": "1000/1852", "mph": "1609344/1852000"},
    "feed": {"mm/min": 1, "cm/min": 10, "m/min": 1000, "mm/s": 60, "in/min": INCH_MM},
    "rotation": {"rpm r/min 1/min": 1},
    "share": {"pct percent %rh": 1},
    "humidity": {"%rh rh% %rf %hr %r.h. %r.f. %r.h %r.f": 1},
    "viscosity": {"mpas cp cps": 1, "pas": 1000},
    "melt index": {"g/10min dg/min": 1},
    "areal weight": {"g/m2 gsm": 1},
    "acid value": {"mgkoh/g mg/g": 1},
    "voltage": {"v volt volts": 1, "mv": "1/1000"},
    "current": {"ma": 1},
}


def sizes_of(quantity: str, but: Container[str] = ()) -> dict[str, Fraction]:
    """The size of each unit of the quantity by its spelling, without the spellings in `but`."""
    units = _QUANTITIES[quantity].items()
    return {name: Fraction(size) for names, size in units for name in names.split() if name not in but}
