"""The types of value that a field can hold: how each is read from a form or a clean file, and written out."""

import json
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

import sqlalchemy as sa
from sqlmodel.sql.sqltypes import UTCDateTime

from qms.core.text import Text, _, joined, plain
from qms.storage.columns import Exact

NO_VALUE = frozenset({"", "-", "--", "–", "—", "?", "n/a", "n.a.", "na", "#n/a", "nan", "none", "null", "tbd"})
YES = frozenset({"yes", "y", "true", "x", "ok", "1", "ya", "✓"})
NO = frozenset({"no", "n", "false", "nok", "not ok", "0", "tidak"})
# A tablet's clock may run a little ahead of the server's.
CLOCK_SKEW = timedelta(minutes=10)
YEARS = range(1950, 2200)

_NO_DATE = _("“{text}” is not a date: write it as 2026-03-04")
_NO_TIME = _("“{text}” is not a time: write it as 2026-03-04 14:05")
_NUMBER = re.compile(r"[+-]?([0-9]{1,12}([.,][0-9]{0,15})?|[.,][0-9]{1,15})")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Invalid(ValueError):
    def __init__(self, message: Text) -> None:
        super().__init__(message)
        self.message = message


@dataclass(frozen=True)
class Calendar:
    """The yard's time zone and the present moment."""

    zone: tzinfo
    now: datetime

    @cached_property
    def today(self) -> date:
        return self.day(self.now)

    def day(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def start_of(self, day: date) -> datetime:
        return datetime(day.year, day.month, day.day, tzinfo=self.zone).astimezone(UTC)


class Value:
    """`read` takes text or a value of the right type, and gives `None` for a blank."""

    widget: ClassVar[str] = "text"
    sql: ClassVar[Any] = sa.String

    def read(self, raw: Any, calendar: Calendar) -> Any:
        raise NotImplementedError

    def write(self, value: Any, zone: tzinfo) -> str:
        """The text that `read` turns back into the value."""
        return str(value)

    def load(self, stored: Any) -> Any:
        """The value from its form in a ledger entry."""
        return stored


@dataclass(frozen=True)
class Words(Value):
    """One line of text. With `evidence`, words such as n/a count as a blank, so that they cannot pass."""

    longest: int = 200
    evidence: bool = False
    lower: bool = False

    def read(self, raw: Any, calendar: Calendar) -> str | None:
        text = self._tidy(str(raw))
        if not text.isascii():
            text = unicodedata.normalize("NFC", text)
        if not text or (self.evidence and (text.lower() in NO_VALUE or text.lower() in NO)):
            return None
        if len(text) > self.longest:
            raise Invalid(_("This is longer than {most} characters", most=self.longest))
        if _UNPRINTABLE.search(text):
            raise Invalid(_("This holds a character that cannot be printed"))
        return text.lower() if self.lower else text

    def _tidy(self, text: str) -> str:
        return " ".join(text.split())


@dataclass(frozen=True)
class Prose(Words):
    widget = "prose"
    longest: int = 10_000

    def _tidy(self, text: str) -> str:
        return "\n".join(text.splitlines()).strip()


@dataclass(frozen=True)
class File(Words):
    """The SHA-256 of an attachment."""

    widget = "file"


@dataclass(frozen=True)
class Ratio(Words):
    """Two numbers with a colon between them, such as 4:1. One number alone is compared with 1."""

    def read(self, raw: Any, calendar: Calendar) -> str | None:
        text = str(raw).strip()
        if text.lower() in NO_VALUE:
            return None
        ends = [end.strip().replace(",", ".") for end in re.split("[:/]", text)]
        if ends[2:] == ["00"]:
            # A spreadsheet turns 4:1 into the time 04:01:00.
            ends.pop()
        if len(ends) > 2 or not all(_NUMBER.fullmatch(end) and Decimal(end) > 0 for end in ends):
            raise Invalid(_("“{text}” is not a ratio: write it as 4:1", text=text[:40]))
        return ":".join(plain(Decimal(end)) for end in [*ends, "1"][:2])


@dataclass(frozen=True)
class Number(Value):
    widget = "number"
    sql: ClassVar[Any] = Exact
    low: Decimal | None = Decimal()
    high: Decimal | None = None

    def read(self, raw: Any, calendar: Calendar) -> Any:
        text = plain(raw) if isinstance(raw, Decimal) and abs(raw.adjusted()) < 30 else str(raw).strip()
        if not _NUMBER.fullmatch(text):
            if text.lower() in NO_VALUE:
                return None
            if text.startswith("−"):
                return self.read(f"-{text[1:]}", calendar)
            raise Invalid(_("“{text}” is not a number", text=text[:40]))
        if "," in text:
            if _THOUSANDS.fullmatch(text):
                forms = {"text": text, "whole": text.replace(",", ""), "part": text.replace(",", ".")}
                raise Invalid(_("“{text}” can be read two ways: write {whole} or {part}", **forms))
            text = text.replace(",", ".")
        value = Decimal(text) + 0  # Adding zero turns -0 into 0.
        if self.low is not None and value < self.low:
            raise Invalid(_("{value} cannot be true: the least is {limit}", value=value, limit=self.low))
        if self.high is not None and value > self.high:
            raise Invalid(_("{value} cannot be true: the most is {limit}", value=value, limit=self.high))
        return value

    def write(self, value: Decimal, zone: tzinfo) -> str:
        return plain(Decimal(value))

    def load(self, stored: Any) -> Any:
        return Decimal(stored)


@dataclass(frozen=True)
class Whole(Number):
    sql = sa.Integer
    high: Decimal | None = Decimal(2**31 - 1)

    def read(self, raw: Any, calendar: Calendar) -> int | None:
        value = super().read(raw, calendar)
        if value is not None and value % 1:
            raise Invalid(_("{value} is not a whole number", value=value))
        return None if value is None else int(value)

    def load(self, stored: Any) -> Any:
        return stored


class Flag(Value):
    widget = "flag"
    sql = sa.Boolean

    def read(self, raw: Any, calendar: Calendar) -> bool | None:
        text = str(raw).strip().lower()
        if text in YES or text in NO:
            return text in YES
        if text in NO_VALUE:
            return None
        raise Invalid(_("“{text}” is neither yes nor no", text=text[:40]))

    def write(self, value: bool, zone: tzinfo) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class Choice(Value):
    widget = "choice"
    options: Mapping[str, Text]

    @cached_property
    def _spellings(self) -> dict[str, str]:
        labels = {self._folded(label.english): str(option) for option, label in self.options.items()}
        return labels | {self._folded(option): str(option) for option in self.options}

    @staticmethod
    def _folded(text: str) -> str:
        return re.sub(r"[\s_-]+", "-", text.strip().lower())

    def read(self, raw: Any, calendar: Calendar) -> str | None:
        option = self._spellings.get(self._folded(str(raw)))
        if option is None and str(raw).strip().lower() not in NO_VALUE:
            raise Invalid(_("“{text}” is not one of: {options}", text=str(raw)[:40], options=joined(self.options)))
        return option


@dataclass(frozen=True)
class Day(Value):
    widget = "day"
    sql = sa.Date
    future: bool = False

    def read(self, raw: Any, calendar: Calendar) -> date | None:
        moment = _parse_time(raw, _NO_DATE)
        if moment is None:
            return None
        day = calendar.day(moment) if moment.tzinfo else moment.date()
        if not self.future and day > calendar.today:
            raise Invalid(_("{value} is in the future", value=day))
        return day

    def load(self, stored: Any) -> Any:
        return date.fromisoformat(stored)


class Moment(Value):
    """A time of day in the yard's zone, unless it carries an offset. Stored in UTC, to the second."""

    widget = "moment"
    sql = UTCDateTime

    def read(self, raw: Any, calendar: Calendar) -> datetime | None:
        typed = _parse_time(raw, _NO_TIME)
        if typed is None:
            return None
        moment = typed.replace(microsecond=0, tzinfo=typed.tzinfo or calendar.zone).astimezone(UTC)
        if moment > calendar.now + CLOCK_SKEW:
            raise Invalid(_("{value} is in the future", value=self.write(moment, calendar.zone)))
        return moment

    def write(self, value: datetime, zone: tzinfo) -> str:
        local = value.astimezone(zone)
        # The hour that repeats when summer time ends needs its offset.
        shown = local if local.fold else local.replace(tzinfo=None)
        return shown.isoformat(" ", "seconds" if local.second else "minutes")

    def load(self, stored: Any) -> Any:
        return datetime.fromisoformat(stored)


def _parse_time(raw: Any, complaint: Text) -> datetime | None:
    try:
        moment = raw if type(raw) is datetime else datetime.fromisoformat(str(raw).strip())
    except ValueError:
        text = str(raw).strip()
        if text.lower() in NO_VALUE:
            return None
        raise Invalid(Text(complaint.template, text=text[:40])) from None
    if moment.year not in YEARS:
        raise Invalid(_("The year {year} cannot be true", year=moment.year))
    return moment


@dataclass(frozen=True)
class Many(Value):
    """A set of codes, written with semicolons between them."""

    widget = "many"
    sql = sa.JSON(none_as_null=True)
    item: Value

    def read(self, raw: Any, calendar: Calendar) -> list[str] | None:
        items = raw if isinstance(raw, list | tuple | set | frozenset) else str(raw).split(";")
        return sorted({value for item in items if (value := self.item.read(item, calendar)) is not None}) or None

    def write(self, value: list[str], zone: tzinfo) -> str:
        return "; ".join(value)


class Data(Value):
    """JSON that Hullbook itself writes. It holds no floats: decimal numbers are stored as strings."""

    widget = "data"
    sql = sa.JSON(none_as_null=True)

    def read(self, raw: Any, calendar: Calendar) -> Any:
        try:
            return json.loads((raw.strip() or "null") if isinstance(raw, str) else json.dumps(raw), parse_float=str)
        except ValueError:
            raise Invalid(_("This is not valid JSON")) from None

    def write(self, value: Any, zone: tzinfo) -> str:
        return json.dumps(value, ensure_ascii=False, sort_keys=True)
