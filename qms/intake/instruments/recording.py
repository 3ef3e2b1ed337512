"""The contents of an instrument's file, and the questions about it that only the user can answer."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from qms.core.errors import Refused
from qms.core.text import Text


class Answers(NamedTuple):
    """The user's answers to what a file may leave unclear. An answer never overrides what the file states."""

    date_order: str = ""
    decimal_mark: str = ""
    temperature_unit: str = ""
    force_unit: str = ""
    time_unit: str = ""


NO_ANSWERS = Answers()


class Question(Refused):
    """The file can be read in more than one way. The problem's `column` names the field of `Answers` that is needed."""


@dataclass(frozen=True)
class Channel:
    name: str
    quantity: str
    unit: str | None
    """`None` if the file does not give the unit. The values are then not converted."""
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
    """The times as the file gives them. They have a UTC offset only if the file states one."""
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
        """Return the time of each reading, in minutes since the earliest."""
        if self.times:
            first = min(self.times)
            return [(time - first).total_seconds() / 60 for time in self.times]
        if self.elapsed:
            least = min(self.elapsed)
            return [(time - least).total_seconds() / 60 for time in self.elapsed]
        return None

    def channel(self, name: str) -> Channel | None:
        return next((channel for channel in self.channels if channel.name == name), None)
