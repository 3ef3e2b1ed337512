"""A workshop logger's readings as rows of the climate log."""

from collections.abc import Iterator
from datetime import UTC, datetime, tzinfo
from decimal import Decimal
from typing import NamedTuple

from qms.core.errors import Refused
from qms.core.text import _
from qms.intake.instruments.recording import Channel

_SATURATED = Decimal(100)


class Reading(NamedTuple):
    at: datetime
    temperature_c: Decimal | None
    humidity_pct: Decimal | None


def readings(
    times: list[datetime], temperature: Channel | None, humidity: Channel | None, zone: tzinfo
) -> list[Reading]:
    """Return the readings in order of time, in UTC. `zone` is used for times that state no offset."""
    blank = [None] * len(times)
    columns = (channel.values if channel else blank for channel in (temperature, humidity))
    rows = list(zip(times, *columns, strict=True))
    rows = rows[::-1] if times[0] > times[-1] else rows
    found: dict[datetime, Reading] = {}
    for at, (written, temperature_c, humidity_pct) in zip(_in_utc([row[0] for row in rows], zone), rows, strict=True):
        # A wet sensor reads a little over 100 %. Cap the value, since dropping it would hide a failure.
        reading = Reading(at, _storable(temperature_c), _storable(humidity_pct and min(humidity_pct, _SATURATED)))
        if reading[1:] != (None, None) and found.setdefault(at, reading) != reading:
            message = _(
                "Two different readings fall on {time}. If the logger keeps no summer time, choose its clock",
                time=written.replace(tzinfo=None, microsecond=0),
            )
            raise Refused(message, "clock")
    return sorted(found.values(), key=lambda reading: reading.at)


def _storable(value: Decimal | None) -> Decimal | None:
    return round(value, 12) if value is not None and -int(value.as_tuple().exponent) > 12 else value


def _in_utc(times: list[datetime], zone: tzinfo) -> Iterator[datetime]:
    """Convert to UTC.

    A time that does not move forward is taken to be in the hour that repeats when summer time ends.
    """
    latest = None
    for time in times:
        own = time.replace(tzinfo=time.tzinfo or zone, microsecond=0)
        at = own.astimezone(UTC)
        if latest is not None and at <= latest:
            at = own.replace(fold=1).astimezone(UTC)
        latest = at
        yield at
