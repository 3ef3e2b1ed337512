"""What a plan can and cannot catch. scipy is loaded on first use, so that looking up a plan stays quick."""

from bisect import bisect_left
from dataclasses import dataclass
from enum import StrEnum
from math import comb

from sampling.plans import Plan
from sampling.terms import SamplingError


class Model(StrEnum):
    BINOMIAL = "binomial"
    """Nonconforming items from a running process."""
    POISSON = "poisson"
    """Nonconformities, of which an item may have several."""
    HYPERGEOMETRIC = "hypergeometric"
    """One lot, holding the whole number of nonconforming items nearest to `p` times its size."""


@dataclass(frozen=True)
class Curve:
    """An operating characteristic. A quality `p` is a fraction nonconforming, or nonconformities per item."""

    n: int
    ac: int
    lot_size: int
    model: Model = Model.BINOMIAL

    def __post_init__(self) -> None:
        if not 1 <= self.n <= self.lot_size or self.ac < 0:
            raise SamplingError("Allowed: a sample from 1 to the lot size, and an acceptance number from 0.")

    @classmethod
    def of(cls, plan: Plan, model: Model | None = None) -> "Curve":
        usual = Model.POISSON if plan.counts_nonconformities else Model.BINOMIAL
        return cls(plan.sample_size, plan.ac, plan.lot_size, model or usual)

    def pa(self, p: float) -> float:
        """The probability that a lot of quality `p` is accepted."""
        from scipy import special

        if not (p >= 0 and (p <= 1 or self.model == Model.POISSON)):
            raise SamplingError(f"{p} is not a quality. Allowed: 0 to 1, or more for nonconformities per item.")
        if self.model == Model.POISSON:
            return float(special.pdtr(self.ac, self.n * p))
        if self.model == Model.BINOMIAL:
            return float(special.bdtr(min(self.ac, self.n), self.n, p))
        return sum(self._accepting_draws(p)) / comb(self.lot_size, self.n)

    def _accepting_draws(self, p: float) -> list[int]:
        """How many samples of one lot hold 0, 1 … Ac nonconforming items. Exact, and `scipy.stats` is slow to load."""
        bad = round(p * self.lot_size)
        return [comb(bad, k) * comb(self.lot_size - bad, self.n - k) for k in range(min(self.ac, self.n) + 1)]

    def producers_risk(self, p: float) -> float:
        """The probability that a lot of the good quality `p`, usually the AQL, is refused."""
        return 1 - self.pa(p)

    def consumers_risk(self, p: float) -> float:
        """The probability that a lot of the bad quality `p` is accepted."""
        return self.pa(p)

    def quality_at(self, pa: float) -> float | None:
        """The best quality that is accepted no more often than `pa`; `None` if the plan accepts every lot.

        At 0.10 this is the consumer's risk quality, and at 0.95 the producer's.
        """
        from scipy import special

        if not 0 < pa < 1:
            raise SamplingError(f"{pa} is not a probability of acceptance. Allowed: above 0 and below 1.")
        if self.model == Model.POISSON:
            return float(special.pdtri(self.ac, pa)) / self.n
        if self.ac >= self.n:
            return None
        if self.model == Model.BINOMIAL:
            return float(special.bdtri(self.ac, self.n, pa))
        size = self.lot_size
        return bisect_left(range(size + 1), True, key=lambda bad: self.pa(bad / size) <= pa) / size

    def aoq(self, p: float) -> float:
        """Average outgoing quality, where refused lots are sorted and what is found is put right."""
        pa, size = self.pa(p), self.lot_size
        if self.model == Model.HYPERGEOMETRIC:
            left = sum(draws * (round(p * size) - found) for found, draws in enumerate(self._accepting_draws(p)))
            return left / (comb(size, self.n) * size)
        return p * pa * (size - self.n) / size

    def aoql(self) -> float:
        """The worst average outgoing quality, whatever comes in."""
        # The curve has one peak, so each pass over a grid narrows it to the neighbours of the best point.
        low, high = 0.0, self.quality_at(0.001) or 1.0
        for _pass in range(8):
            grid = [low + (high - low) * step / 20 for step in range(20)] + [high]
            best = max(range(21), key=lambda step: self.aoq(grid[step]))
            low, high, peak = grid[max(best - 1, 0)], grid[min(best + 1, 20)], grid[best]
        return self.aoq(peak)

    def ati(self, p: float) -> float:
        """Average total inspection per lot, where refused lots are inspected in full."""
        return self.n + (1 - self.pa(p)) * (self.lot_size - self.n)
