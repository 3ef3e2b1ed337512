"""Lays out curves against time, for a template to draw as SVG."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from qms.rules.checks import Limits

LEFT, RIGHT, TOP, BOTTOM = 44, 706, 10, 290
Points = Sequence[tuple[float, Decimal]]


class Line(NamedTuple):
    name: object
    points: Points
    band: Limits | None = None
    unit: str = "°C"

    @property
    def low(self) -> Decimal:
        return min(value for _at, value in self.points)

    @property
    def high(self) -> Decimal:
        return max(value for _at, value in self.points)


class Axis(NamedTuple):
    ticks: list[float]
    start: int
    end: int

    def at(self, value: float | Decimal) -> float:
        share = (float(value) - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)


@dataclass
class Plot:
    lines: list[Line]

    def __post_init__(self) -> None:
        edges = [edge for line in self.lines for edge in (line.low, line.high, *(line.band or ())) if edge is not None]
        self.x = Axis(_ticks([line.points[end][0] for line in self.lines for end in (0, -1)]), LEFT, RIGHT)
        self.y = Axis(_ticks(map(float, edges)), BOTTOM, TOP)

    def path(self, line: Line) -> str:
        """Each column of pixels keeps its lowest and highest reading, so that no spike is lost."""
        kept = []
        for _column, group in groupby(line.points, key=lambda point: int(self.x.at(point[0]))):
            points = list(group)
            kept += sorted({min(points, key=lambda point: point[1]), max(points, key=lambda point: point[1])})
        return " ".join(f"{self.x.at(at)},{self.y.at(value)}" for at, value in kept)


def _ticks(values: Iterable[float]) -> list[float]:
    listed = list(values)
    low, high = min(listed), max(listed)
    span = max(high - low, abs(high) / 1000, 1)
    power = 10.0 ** math.floor(math.log10(span / 10))
    step = next(power * times for times in (1, 2, 5, 10, 20) if span / (power * times) <= 10)
    first = math.floor(low / step)
    return [round(n * step, 6) for n in range(first, max(math.ceil(high / step), first + 1) + 1)]
