"""The scale of a chart's axis, for pages and for PDFs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Scale:
    """Maps values from `low` to `high` onto coordinates from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float
    step: float | None = None

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float) -> "Scale":
        """A scale with a little room on either side of these values."""
        listed = list(values)
        room = (max(listed) - min(listed)) * 0.08 or 1
        return cls(min(listed) - room, max(listed) + room, start, end)

    @classmethod
    def rounded(cls, values: Iterable[float], start: float, end: float, steps: int = 10) -> "Scale":
        """A scale that begins and ends at round values, with at most about `steps` steps between them."""
        listed = list(values)
        step = _round_step(max(max(listed) - min(listed), abs(max(listed)) / 1000, 1) / steps)
        first = math.floor(min(listed) / step)
        return cls(
            round(first * step, 9), round(max(math.ceil(max(listed) / step), first + 1) * step, 9), start, end, step
        )

    def __call__(self, value: float | Decimal) -> float:
        share = (float(value) - self.low) / (self.high - self.low) if self.high != self.low else 0.5
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, most: int = 5) -> list[float]:
        """Round values within the scale."""
        step = self.step or _round_step((self.high - self.low) / most or 1)
        first, last = math.ceil(round(self.low / step, 9)), math.floor(round(self.high / step, 9))
        return [round(step * n, 9) for n in range(first, last + 1)]


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
