"""Geometry for charts, which are drawn on the server as SVG so that they print and each point can be a link."""

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    """Maps values from `low` to `high` onto coordinates from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float) -> "Scale":
        """A scale with a little room on either side of these values."""
        listed = list(values)
        room = (max(listed) - min(listed)) * 0.08 or 1
        return cls(min(listed) - room, max(listed) + room, start, end)

    def __call__(self, value: float) -> float:
        share = (float(value) - self.low) / (self.high - self.low) if self.high != self.low else 0.5
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, most: int = 5) -> list[float]:
        """Round values within the scale."""
        rough = (self.high - self.low) / most or 1
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        return [round(step * n, 9) for n in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]
