"""Production numbers: their pattern, and the last that each mould has used."""

import re
from typing import NamedTuple

from sqlmodel import col

from qms.records.derived import HullState
from qms.records.upkeep import LastNumber, Restore
from qms.yard.reader import Reader

_LAST_DIGITS = re.compile(r"(.*?)([0-9]+)([^0-9]*)")


class Serial(NamedTuple):
    """A number, split at its last run of digits."""

    before: str
    digits: str
    after: str

    @classmethod
    def of(cls, number: str | None) -> "Serial | None":
        match = _LAST_DIGITS.fullmatch(number or "")
        return cls(*match.groups()) if match else None

    @property
    def value(self) -> int:
        return int(self.digits)

    def numbered(self, value: int) -> str:
        return f"{self.before}{value:0{len(self.digits)}}{self.after}"

    def is_like(self, other: "Serial") -> bool:
        return (self.before, self.after) == (other.before, other.after)


def latest_hull(book: Reader, series: str) -> HullState | None:
    newest = [col(HullState.built_at).desc(), col(HullState.key).desc()]
    return next(iter(book.find(HullState, col(HullState.series) == series, order_by=newest, limit=1)), None)


def last_used(book: Reader, series: str) -> str | None:
    """The latest hull's number, unless a restore has lost the records of later ones."""
    latest, given = latest_hull(book, series), book.every(LastNumber).get(series)
    if latest is None or given is None:
        return latest.key if latest else given.last_number if given else None
    own, lost = Serial.of(latest.key), Serial.of(given.last_number)
    if own and lost and own.is_like(lost):
        return latest.key if own.value > lost.value else given.last_number
    return latest.key if latest.built_at > book.need(Restore, given.restore).restored_at else given.last_number
