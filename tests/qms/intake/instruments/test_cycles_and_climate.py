from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from qms.core.errors import Refused
from qms.intake.instruments.climate import readings
from qms.intake.instruments.cycles import propose
from qms.intake.instruments.recording import Channel

HELSINKI = ZoneInfo("Europe/Helsinki")


def curve(*values):
    return [(float(minute * 2), Decimal(value)) for minute, value in enumerate(values)]


def proposed(**points):
    return {each.column: each.value for each in propose(points)[0]}


def logged(day, *clocks, zone=HELSINKI):
    times = [datetime.fromisoformat(f"{day} {clock}") for clock in clocks]
    channel = Channel("T", "temperature", "°C", [Decimal(20 + n) for n in range(len(times))])
    return [f"{each.at.astimezone(UTC):%H:%M}" for each in readings(times, channel, None, zone)]


def test_a_cycle_proposes_its_temperatures_and_times():
    oven, inside = curve(30, 270, 280, 281, 280, 40, 30, 30), curve(30, 60, 125, 126, 190, 205, 120, 60)
    assert proposed(oven=oven, bow=curve(30, 90, 180, 220, 251, 200, 90, 40), inside=inside) == {
        "temp_oven_c": 280,
        "temp_bow_c": 251,
        "temp_inside_c": 205,
        "sintering_min": 6,
        "after_sintering_min": 2,
        "moulding_min": 8,
        "cooling_min": 4,
    }


def test_nothing_is_proposed_that_the_trace_does_not_show():
    assert proposed(oven=curve(280, 281, 280), bow=curve(30, 90, 180)) == {"temp_oven_c": 280}
    assert proposed(oven=curve(30, 280, 280, 30, 30, 280, 280, 30)) == {}


def test_the_hour_that_comes_twice_keeps_both_its_readings():
    assert logged("2026-10-25", "03:00", "03:30", "03:00", "03:30", "04:00") == [
        "00:00",
        "00:30",
        "01:00",
        "01:30",
        "02:00",
    ]


def test_a_logger_without_summer_time_needs_its_clock_named():
    with pytest.raises(Refused, match="choose its clock"):
        logged("2026-03-29", "02:30", "03:30", "04:30")
    winter = timezone(timedelta(hours=2))
    assert logged("2026-03-29", "02:30", "03:30", "04:30", zone=winter) == ["00:30", "01:30", "02:30"]
