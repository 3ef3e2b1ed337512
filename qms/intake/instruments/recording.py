"""What an instrument's file holds, and what only its user can tell."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from qms.core.errors import Refused
from qms.core.text import Text


class Answers(NamedTuple):
    """Each settles one thing that a file may leave open. None overrides what the file states."""

    date_order: str = ""
    decimal_mark: str = ""
    temperature_unit: str = ""
    force_unit: str = ""
    time_unit: str = ""


NO_ANSWERS = Answers()


class Question(Refused):
    """The file can be read in more than one way. Its problem's column names the answer that settles it."""


@dataclass(frozen=True)
class Channel:
    name: str
    quantity: str
    unit: str | None
    """`None` where the file does not tell. The values are then as they were written."""
    values: list[Decimal | None]

    @property
    def low(self) -> Decimal:
        return min(value for value in self.values if value is not None)

    @property
    def high(self) -> Decimal:
        return max(value for value in self.values if value is not None)


@dataclass(frozen=True)
class Recording:
    channels: list[Channel]
    times: list[datetime] | None = None
    """On the file's own clock, with an offset only where it states one."""
    elapsed: list[timedelta] | None = None
    """For a file that has times and no dates."""
    notes: list[Text] = field(default_factory=list)
    """What was left out or inferred."""

    @property
    def rows(self) -> int:
        return len(self.channels[0].values)

    @property
    def start(self) -> datetime | None:
        return min(self.times).replace(tzinfo=None, microsecond=0) if self.times else None

    @property
    def end(self) -> datetime | None:
        return max(self.times).replace(tzinfo=None, microsecond=0) if self.times else None

    def minutes(self) -> list[float] | None:
        """Since the earliest reading."""
        if self.times:
            first = min(self.times)
            return [(time - first).total_seconds() / 60 for time in self.times]
        if self.elapsed:
            least = min(self.elapsed)
            return [(time - least).total_seconds() / 60 for time in self.elapsed]
        return None

    def channel(self, name: str) -> Channel | None:
        return next((channel for channel in self.channels if channel.name == name), None)
