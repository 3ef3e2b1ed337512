"""Individuals and moving-range charts, run rules and capability (NIST/SEMATECH e-Handbook 6.3.2.2, 6.1.6).

These warn and never judge a hull, so floats are exact enough.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean, stdev
from typing import NamedTuple

from qms.core.text import Text, _

ENOUGH = 20
"""With fewer values, control limits say more about chance than about the process."""
_D2, _D4 = 1.128, 3.267
# Of how many points in a row, how many must lie beyond how many sigmas on one side (the Western Electric rules).
_ZONE_RULES = (
    (1, 1, 3, _("a point lies outside the control limits")),
    (3, 2, 2, _("two of three points lie beyond two sigma on one side")),
    (5, 4, 1, _("four of five points lie beyond one sigma on one side")),
    (8, 8, 0, _("eight points in a row lie on one side of the mean")),
)
_TREND, _TRENDING = 6, _("six points in a row rise or fall")


class Chart(NamedTuple):
    mean: float
    mean_range: float
    ranges: list[float]
    """`ranges[i]` lies between the values `i` and `i + 1`."""

    @property
    def sigma(self) -> float:
        return self.mean_range / _D2

    @property
    def low(self) -> float:
        return self.mean - 3 * self.sigma

    @property
    def high(self) -> float:
        return self.mean + 3 * self.sigma

    @property
    def range_high(self) -> float:
        return _D4 * self.mean_range


class Signal(NamedTuple):
    at: int
    """The index of the point that completes the pattern."""
    rising: bool
    pattern: Text


class Capability(NamedTuple):
    cp: float | None
    cpk: float | None
    ppk: float | None


def individuals(values: Sequence[float]) -> Chart:
    """Needs at least two values."""
    ranges = [abs(later - earlier) for earlier, later in pairwise(values)]
    return Chart(fmean(values), fmean(ranges), ranges)


def signals(values: Sequence[float], chart: Chart, start: int = 0) -> Iterator[Signal]:
    """The first pattern that each point completes, from the index `start` on."""
    mean, sigma = chart.mean, chart.sigma
    if sigma == 0:
        return
    scores = [(value - mean) / sigma for value in values]
    for at in range(start, len(scores)):
        if signal := next(_patterns(scores, at), None):
            yield signal


def _patterns(scores: Sequence[float], at: int) -> Iterator[Signal]:
    side = 1 if scores[at] > 0 else -1
    for span, needed, sigmas, pattern in _ZONE_RULES:
        if side * scores[at] > sigmas:
            run = scores[max(0, at + 1 - span) : at + 1]
            if len([score for score in run if side * score > sigmas]) >= needed:
                yield Signal(at, side > 0, pattern)
    steps = [later - earlier for earlier, later in pairwise(scores[max(0, at + 1 - _TREND) : at + 1])]
    if len(steps) == _TREND - 1 and (min(steps) > 0 or max(steps) < 0):
        yield Signal(at, steps[0] > 0, _TRENDING)


def indices(mean: float, sigma: float, low: float | None, high: float | None) -> tuple[float | None, float | None]:
    """The spread index, which needs both limits, and the index of the nearer limit."""
    if sigma == 0:
        return None, None
    room = [
        gap for gap in (None if low is None else mean - low, None if high is None else high - mean) if gap is not None
    ]
    return sum(room) / (6 * sigma) if len(room) == 2 else None, min(room) / (3 * sigma) if room else None


def capability(values: Sequence[float], chart: Chart, low: float | None, high: float | None) -> Capability:
    """Cp and Cpk use the sigma of the moving range; Ppk uses that of all the values."""
    return Capability(*indices(chart.mean, chart.sigma, low, high), indices(chart.mean, stdev(values), low, high)[1])
