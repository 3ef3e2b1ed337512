"""The workshop's temperature and humidity through lay-up and cure (FIN 3.2.32 to 3.2.34, 3.3.19)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from qms.core.checks import (
    FAIL,
    MISSING,
    NO_LIMITS,
    PASS,
    Cause,
    Check,
    Limits,
    Part,
    Source,
    absent,
    computed,
    measured,
    outside,
)
from qms.core.rulebook import Rule
from qms.core.text import Text, _, trimmed


class Sample(NamedTuple):
    at: datetime
    value: Decimal
    key: str = ""
    """The key of the reading."""

    @property
    def source(self) -> Source:
        return Source("climate", self.key, self.value)


@dataclass(frozen=True)
class Stay:
    """A hull's time in a workshop, from its first step to the end of its cure."""

    workshop: str
    start: datetime
    end: datetime
    zone: tzinfo

    def during(self, samples: Sequence[Sample]) -> list[Sample]:
        return [sample for sample in samples if self.start <= sample.at <= self.end]

    def day(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def clock(self, moment: datetime) -> str:
        return moment.astimezone(self.zone).strftime("%Y-%m-%d %H:%M")

    def cause(self, day: date) -> Cause:
        """Hulls that shared a workshop on a bad day share its nonconformity."""
        return Cause(
            f"climate:{self.workshop}:{day}", _("Climate in {workshop} on {day}", workshop=self.workshop, day=day)
        )


def span(rule: Rule, limit: str) -> timedelta:
    return timedelta(seconds=int(rule[limit] * 3600))


def log(rule: Rule, stay: Stay, temperatures: Sequence[Sample], humidities: Sequence[Sample]) -> Check:
    """Checks that the log has no gaps. In this module, samples are in order of time and may extend beyond the stay."""
    of_heat, of_damp = (_gaps(stay, samples, span(rule, "gap_max_h")) for samples in (temperatures, humidities))
    parts = []
    # Every gap is named, so that a decision on one does not cover another.
    for gap in sorted(of_heat | of_damp):
        what = _("The humidity") if gap not in of_heat else _("The climate") if gap in of_damp else _("The temperature")
        arguments = {"what": what, "workshop": stay.workshop, "start": stay.clock(gap[0]), "end": stay.clock(gap[1])}
        parts.append(
            Part(MISSING, _("{what} of {workshop} is not logged from {start} to {end}", **arguments)).named(
                "gap", *gap, gap in of_heat, gap in of_damp
            )
        )
    whole = {"workshop": stay.workshop, "start": stay.clock(stay.start), "end": stay.clock(stay.end)}
    return Check(rule, parts or [Part(PASS, _("The climate of {workshop} is logged from {start} to {end}", **whole))])


def _gaps(stay: Stay, samples: Sequence[Sample], most: timedelta) -> set[tuple[datetime, datetime]]:
    times = [stay.start, *(sample.at for sample in samples if stay.start <= sample.at < stay.end)]
    gaps = {(first, then) for first, then in pairwise(times) if then - first > most}
    reached = any(stay.end <= sample.at <= times[-1] + most for sample in samples)
    return gaps if reached else gaps | {(times[-1], stay.end)}


def temperature(rule: Rule, stay: Stay, samples: Sequence[Sample]) -> Check:
    return _extremes(rule, stay, samples, _("Temperature"), Limits(rule.get("min_c"), rule.get("max_c")), "°C")


def humidity_range(rule: Rule, sprayed: bool) -> Limits:
    return Limits(rule.get("spray_min_pct") if sprayed else None, rule["max_pct"])


def humidity(rule: Rule, stay: Stay, samples: Sequence[Sample], sprayed: bool) -> Check:
    return _extremes(rule, stay, samples, _("Humidity"), humidity_range(rule, sprayed), "%")


def _extremes(rule: Rule, stay: Stay, samples: Sequence[Sample], what: Text, limits: Limits, unit: str) -> Check:
    if not (inside := stay.during(samples)):
        return absent(rule, _("{what} in {workshop} has no reading for this hull", what=what, workshop=stay.workshop))
    parts = []
    if limits.low is not None:
        at, value, _key = min(inside, key=lambda sample: sample.value)
        label = _("{what} at its lowest ({at}):", what=what, at=stay.clock(at))
        parts.append(_extreme("lowest", measured(label, value, Limits(limits.low), unit), inside))
    if limits.high is not None:
        at, value, _key = max(inside, key=lambda sample: sample.value)
        label = _("{what} at its highest ({at}):", what=what, at=stay.clock(at))
        parts.append(_extreme("highest", measured(label, value, Limits(high=limits.high), unit), inside))
    first = next((sample.at for sample in inside if not limits.hold(sample.value)), None)
    return Check(rule, parts, stay.cause(stay.day(first)) if first else None)


def _extreme(name: str, part: Part, samples: Sequence[Sample]) -> Part:
    """Every reading beyond the limit is a source, so that a decision on one cold spell does not cover another."""
    return part.named(name, sources=outside(part.limits or NO_LIMITS, (sample.source for sample in samples)))


def swing(rule: Rule, stay: Stay, samples: Sequence[Sample], gap: timedelta) -> Check:
    """`gap` is the longest time allowed between readings. A day's log is complete once it is that close to midnight."""
    days = {}
    for day, group in groupby(samples, key=lambda sample: stay.day(sample.at)):
        if inside := stay.during(whole := list(group)):
            midnight = datetime.combine(day + timedelta(days=1), time(), stay.zone)
            days[day] = _day(rule, day, inside, whole, closed=whole[-1].at + gap >= midnight)
    if not days:
        return absent(
            rule, _("{what} in {workshop} has no reading for this hull", what=_("Temperature"), workshop=stay.workshop)
        )
    cause = next((stay.cause(day) for day, part in days.items() if part.verdict is FAIL), None)
    return Check(rule, list(days.values()), cause)


def _day(rule: Rule, day: date, inside: Sequence[Sample], whole: Sequence[Sample], closed: bool) -> Part:
    most, mean = rule["from_mean_max_c"], sum((sample.value for sample in whole), Decimal()) / len(whole)
    low, high = min(sample.value for sample in inside), max(sample.value for sample in inside)
    label = _("Furthest from the mean of {day} ({mean} °C):", day=day, mean=trimmed(round(mean, 2)))
    part = computed(label, max(high - mean, mean - low), Limits(high=most), "°C")
    swings = (sample.source._replace(value=None) for sample in inside if abs(sample.value - mean) > most)
    part = part.named(day, sources=swings)
    # The mean of an unfinished day can still change, but a hold would stay. So wait for the rest of the log.
    if part.verdict is FAIL and not closed and high - low <= 2 * most:
        return Part(
            MISSING, _("The temperature swung on {day}, and the log of that day must be finished to judge it", day=day)
        ).named(day)
    return part
