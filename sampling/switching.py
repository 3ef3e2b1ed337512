"""The switching rules of clause 9, as pure functions of a history. A history has only each lot's first inspection."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import reduce
from typing import NamedTuple

from sampling.plans import Plan, plan
from sampling.terms import Aql, Severity

WINDOW = 5
"""Two refusals among this many lots in a row tighten inspection."""
ACCEPTED_TO_NORMAL = 5
REFUSED_TO_DISCONTINUE = 5
SCORE_TO_REDUCE = 30


class Inspected(NamedTuple):
    """A lot's plan, and what was counted in its sample."""

    plan: Plan
    count_found: int

    @property
    def accepted(self) -> bool:
        return self.plan.accepts(self.count_found)

    @property
    def points(self) -> int:
        """The points that this lot adds to the switching score. Zero points reset the score."""
        if self.plan.ac < 2:
            return 2 if self.accepted else 0
        return 3 if self.count_found <= self.plan.one_step_tighter().ac else 0


class Decision(StrEnum):
    """What people decide between lots."""

    REDUCE = "reduce"
    """Production is steady, and the authority agrees to reduced inspection."""
    IRREGULAR = "irregular"
    """Production has turned irregular."""
    RESUME = "resume"
    """The authority agrees that the cause of a discontinuation is dealt with."""


@dataclass(frozen=True)
class State:
    """The state of a scheme before its next lot.

    A switch of severity creates a new state, which clears every counter.
    """

    severity: Severity = Severity.NORMAL
    score: int = 0
    accepted_in_a_row: int = 0
    refused: int = 0
    """The number of lots refused since the last switch."""

    @property
    def may_reduce(self) -> bool:
        return self.severity is Severity.NORMAL and self.score >= SCORE_TO_REDUCE

    @property
    def lots_on_notice(self) -> int:
        """Under normal inspection: for how many more lots one refusal would tighten it."""
        on_notice = self.severity is Severity.NORMAL and self.refused
        return max(0, WINDOW - 1 - self.accepted_in_a_row) if on_notice else 0

    def after(self, event: Inspected | Decision) -> "State":
        """Return the next state. Decisions whose conditions are not met are ignored, as are lots while discontinued."""
        if isinstance(event, Decision):
            return self._decided(event)
        if self.severity is Severity.DISCONTINUED:
            return self
        if event.accepted:
            run = self.accepted_in_a_row + 1
            if self.severity is Severity.TIGHTENED and run == ACCEPTED_TO_NORMAL:
                return State()
            scores = self.severity is Severity.NORMAL and event.points
            return replace(self, accepted_in_a_row=run, score=self.score + event.points if scores else 0)
        if self.severity is Severity.REDUCED:
            return State()
        if self.lots_on_notice:
            return State(Severity.TIGHTENED)
        if self.severity is Severity.TIGHTENED and self.refused + 1 == REFUSED_TO_DISCONTINUE:
            return State(Severity.DISCONTINUED)
        return State(self.severity, refused=self.refused + 1)

    def _decided(self, decision: Decision) -> "State":
        if decision is Decision.REDUCE and self.may_reduce:
            return State(Severity.REDUCED)
        if decision is Decision.IRREGULAR and self.severity is Severity.REDUCED:
            return State()
        if decision is Decision.RESUME and self.severity is Severity.DISCONTINUED:
            return State(Severity.TIGHTENED)
        return self


def state_after(history: Iterable[Inspected | Decision], start: Severity = Severity.NORMAL) -> State:
    return reduce(State.after, history, State(start))


class Step(NamedTuple):
    """One lot of a run. While inspection is discontinued there is no plan, and no lot is accepted."""

    severity: Severity
    plan: Plan | None
    count_found: int
    accepted: bool
    score: int


def run(
    lot_size: int | str,
    counts: Iterable[int],
    level: str = "I",
    aql: Aql = "1.0",
    start: str = Severity.NORMAL,
    *,
    allow_reduced: bool = False,
) -> tuple[list[Step], State]:
    """Apply the switching rules to lots of one size. Each lot is judged by the plan that the earlier lots lead to."""
    state, steps = State(plan(lot_size, level, aql, start).severity), []
    for count in counts:
        severity = state.severity
        if severity is Severity.DISCONTINUED:
            steps.append(Step(severity, None, count, False, 0))
            continue
        lot = Inspected(plan(lot_size, level, aql, severity), count)
        state = state.after(lot)
        steps.append(Step(severity, lot.plan, count, lot.accepted, state.score))
        if allow_reduced:
            state = state.after(Decision.REDUCE)
    return steps, state
