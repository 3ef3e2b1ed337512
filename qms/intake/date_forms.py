"""Parses one date, with or without a time of day, in the many forms that people write."""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from typing import NamedTuple

from qms.intake.cells import Cell, text_of

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day-first", "month-first", "year-first"
RECENT = range(15, 40)
"""A first number in this range may be a two-digit year."""

# English, Indonesian, German, Dutch, French, Spanish, Portuguese and the Scandinavian languages, without accents.
_MONTH_NAMES = (
    "january januari januar janvier enero janeiro",
    "february februari februar fevrier febrero fevereiro",
    "march maret marz mrz maart mrt mars marzo marco marts",
    "april avril abril",
    "may mei mai mayo maio maj",
    "june juni juin junio junho",
    "july juli juillet julio julho",
    "august agustus agt ags augustus aout agosto augusti",
    "september septembre septiembre setembro",
    "october oktober octobre octubre outubro",
    "november novembre noviembre novembro",
    "december desember dezember decembre diciembre dezembro",
)
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9]{2}:[0-9]{2}.*)?|(19|20)[0-9]{6}(T[0-9]{4}.*)?")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?:[ t]|, ?| at )(?P<h>[0-9]{1,2})(?:[:.](?P<m>[0-9]{2})(?:[:.](?P<s>[0-9]{2})(?:[.,](?P<f>[0-9]{1,9}))?)?"
    r"|(?= ?[ap]\.?m))(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<zh>[0-9]{1,2})(?::?(?P<zm>[0-9]{2}))?)?$"
)
_NUMERIC = re.compile(r"([0-9]{1,4})([-./ ]) ?([0-9]{1,2})\2 ?([0-9]{1,4})\.?")
_DAY, _NAME, _YEAR = "(?P<d>[0-9]{1,2})(?:st|nd|rd|th)?", "(?P<m>[a-z]{3,10})", "(?P<y>[0-9]{4}|[0-9]{2})"
_NAMED = [
    re.compile(pattern)
    for pattern in (
        f"{_DAY}[-./ ]*{_NAME}[-./, ]*{_YEAR}",
        f"{_NAME}[-./ ]*{_DAY}[-./, ]+{_YEAR}",
        f"(?P<y>[0-9]{{4}})[-./ ]*{_NAME}[-./ ]*{_DAY}",
    )
]
_SERIAL = re.compile(r"[3-6][0-9]{4}([.,][0-9]+)?")
_SERIAL_ZERO = datetime(1899, 12, 30)  # noqa: DTZ001
_LAST_CENTURY_FROM = 70


class Written(NamedTuple):
    readings: dict[str, date]
    """The possible dates, by order of day, month and year. The key is `""` if the order is not in doubt."""
    numbers: tuple[int, ...] = ()
    """The three numbers as written. Empty unless the rest of the column must decide their order."""
    dotted: bool = False


def parse(cell: Cell) -> Written | None:
    if isinstance(cell, date):
        return Written({"": cell})
    text = text_of(cell)
    if len(text) > 60:
        return None
    with suppress(ValueError):
        if _ISO.fullmatch(text):
            return Written({"": datetime.fromisoformat(text) if len(text) > 10 else date.fromisoformat(text)})
    if _SERIAL.fullmatch(text):
        moment = _SERIAL_ZERO + timedelta(seconds=round(Decimal(text.replace(",", ".")) * 86_400))
        return Written({"": moment if moment.time() != time.min else moment.date()})
    unaccented = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    text = _WEEKDAY.sub("", " ".join(re.sub("[年月]", "-", unaccented).replace("日", " ").split()))
    if whole := _dated(text, None):
        return whole
    with suppress(ValueError):
        if clock := _CLOCK.search(text):
            return _dated(text[: clock.start()].rstrip(", "), _time(clock))
    return None


def _time(clock: re.Match[str]) -> time:
    hour, zone = int(clock["h"]), UTC if clock["utc"] else None
    if clock["half"]:
        if hour > 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    if clock["sign"]:
        offset = timedelta(hours=int(clock["zh"]), minutes=int(clock["zm"] or 0))
        zone = timezone(offset if clock["sign"] == "+" else -offset)
    return time(hour, int(clock["m"] or 0), int(clock["s"] or 0), int((clock["f"] or "").ljust(6, "0")[:6]), zone)


def _dated(text: str, clock: time | None) -> Written | None:
    if numeric := _NUMERIC.fullmatch(text):
        a, separator, b, c = numeric.groups()
        if len(a) == 4:
            return _written({"": (a, b, c)}, clock)
        written = _written({DAY_FIRST: (c, b, a), MONTH_FIRST: (c, a, b), YEAR_FIRST: (a, b, c)}, clock)
        return written and Written(written.readings, (int(a), int(b), int(c)), separator == ".")
    if named := next(filter(None, (form.fullmatch(text) for form in _NAMED)), None):
        months = [n for n, names in enumerate(_MONTH_NAMES, start=1) if f" {named['m']}" in f" {names}"]
        if len(months) == 1:
            return _written({"": (named["y"], str(months[0]), named["d"])}, clock)
    return None


def _written(forms: dict[str, tuple[str, str, str]], clock: time | None) -> Written | None:
    readings: dict[str, date] = {}
    for order, (year, month, day) in forms.items():
        century = {4: 0, 2: 1900 if int(year) >= _LAST_CENTURY_FROM else 2000}.get(len(year))
        with suppress(ValueError):
            if century is not None:
                found = date(century + int(year), int(month), int(day))
                readings[order] = found if clock is None else datetime.combine(found, clock)
    return Written(readings) if readings else None
