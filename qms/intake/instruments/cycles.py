"""What an oven or mould trace suggests for a hull's process record. The builder confirms each value."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import groupby
from statistics import median_high
from typing import NamedTuple

from qms.core.errors import Refused
from qms.core.text import Text, _, trimmed
from qms.intake.instruments.channels import in_celsius, may_be_temperature
from qms.intake.instruments.recording import Answers, Question, Recording
from qms.intake.instruments.words import TEMPERATURE

OVEN, INSIDE = "oven", "inside"
Curve = list[tuple[float, Decimal]]
"""Minutes since the file's first reading, and °C."""
# A smaller fall or a shorter pause means that a door was opened, not that the heating ended.
_LEAST_FALL_C, _LEAST_PAUSE_MIN = 80, 3


class Proposal(NamedTuple):
    column: str
    value: Decimal
    basis: Text


def curves_of(
    recording: Recording, answers: Answers, first: Decimal | None = None, last: Decimal | None = None
) -> dict[str, Curve]:
    """Return the curve of each temperature channel, from minute `first` to minute `last` of the file."""
    channels = [channel for channel in recording.channels if may_be_temperature(channel)]
    if not channels:
        raise Refused(_("It holds no temperatures"))
    if (minutes := recording.minutes()) is None:
        raise Question(_("The file has no time column, or does not give its unit"), "time_unit")
    # If other channels have units, a channel with no known quantity is something else, such as a door switch.
    if any(channel.unit for channel in channels) and not answers.temperature_unit:
        channels = [channel for channel in channels if channel.quantity == TEMPERATURE]
    low, high = -1 if first is None else float(first), float("inf") if last is None else float(last)
    curves = {}
    for channel in channels:
        pairs = zip(minutes, in_celsius(channel, answers).values, strict=True)
        if curve := sorted((minute, value) for minute, value in pairs if value is not None and low <= minute <= high):
            curves[channel.name] = curve
    if not curves:
        raise Refused(_("No reading lies between those minutes"), "from_min")
    return curves


def heatings(oven: Curve) -> list[Curve]:
    """Return the periods in which the oven air is nearer its highest temperature than its lowest."""
    low, high = min(value for _at, value in oven), max(value for _at, value in oven)
    if high - low < _LEAST_FALL_C:
        return [oven]
    found: list[Curve] = []
    for hot, run in groupby(oven, key=lambda point: point[1] > (low + high) / 2):
        points = list(run)
        if hot and found and points[0][0] - found[-1][-1][0] < _LEAST_PAUSE_MIN:
            found[-1] += points
        elif hot:
            found.append(points)
    return found


def propose(points: Mapping[str, Curve]) -> tuple[list[Proposal], list[Text]]:
    """Return the proposed values, and notes on why others are not proposed. `points` is keyed by measuring point."""
    heated = heatings(points[OVEN]) if OVEN in points else []
    if len(heated) > 1:
        return [], [_("The file holds {count} heatings. Give the minutes that belong to this hull", count=len(heated))]
    found, notes = [], []
    for point, curve in points.items():
        at, peak = max(curve, key=lambda each: each[1])
        if point == OVEN:
            basis = _("The median while heating. The highest was {peak} °C", peak=_tidy(peak))
            found.append(Proposal("temp_oven_c", _tidy(median_high(value for _at, value in heated[0])), basis))
        elif at == curve[-1][0]:
            notes.append(_("{point} was still rising when the trace ended, so its peak is unknown", point=point))
        else:
            found.append(Proposal(f"temp_{point}_c", _tidy(peak), _("The peak, at minute {at}", at=_minutes(at))))
    if not heated or heated[0][-1] == points[OVEN][-1]:
        return found, [*notes, _("Times need a channel of oven air that shows the mould leaving the oven")]
    return found + _times(heated[0][0][0], heated[0][-1][0], points.get(INSIDE)), notes


def _times(entered: float, left: float, inside: Curve | None) -> list[Proposal]:
    def span(column: str, start: float, end: float, what: Text) -> Proposal:
        message = _("{what}: minute {start} to {end}", what=what, start=_minutes(start), end=_minutes(end))
        return Proposal(column, _minutes(end) - _minutes(start), message)

    found = [span("sintering_min", entered, left, _("In the oven"))]
    peak = max(inside, key=lambda each: each[1])[0] if inside else None
    if inside and peak is not None and left <= peak < inside[-1][0]:
        found += [
            span("after_sintering_min", left, peak, _("From the oven to the peak of the inside air")),
            span("moulding_min", entered, peak, _("Both together")),
            span("cooling_min", peak, inside[-1][0], _("From that peak to the end of the trace")),
        ]
    return found


def _minutes(value: float) -> Decimal:
    return Decimal(f"{value:.2f}".removesuffix("0"))


def _tidy(value: Decimal) -> Decimal:
    return trimmed(round(value, 4)) if -int(value.as_tuple().exponent) > 4 else value
