"""Describes what is wrong in a check by stable ids and numbers. Decisions refer to these, never to wording."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from qms.core.checks import FAIL, PASS, Check, Part
from qms.core.text import plain, trimmed

LOW, HIGH = "low", "high"


class Fault(NamedTuple):
    """One part of a check that did not pass, or one record behind that part. All its fields are text."""

    part: str
    verdict: str
    side: str
    """Whether the value is too low or too high. Blank if there is no limit."""
    limit: str
    value: str
    kind: str = ""
    key: str = ""

    @property
    def identity(self) -> tuple[str, ...]:
        return self.part, self.verdict, self.side, self.kind, self.key

    def no_worse_than(self, seen: "Fault") -> bool:
        """Whether this is the same fault as `seen`, with a value that is no worse and a limit that is no stricter."""
        if self.identity != seen.identity:
            return False
        if not (self.side and self.value and seen.value):
            return (self.value, self.limit) == (seen.value, seen.limit)
        outward = 1 if self.side == HIGH else -1
        further = outward * (Decimal(self.value) - Decimal(seen.value)) > 0
        tighter = outward * (Decimal(self.limit) - Decimal(seen.limit)) < 0
        return not (further or tighter)


def faults_of(check: Check) -> list[Fault]:
    found = []
    for part in check.parts:
        if part.verdict is not PASS:
            fault = Fault(part.id, part.verdict.value, *_limit_broken(part), _text(part.value))
            found.append(fault)
            found += [fault._replace(kind=kind, key=key, value=_text(value)) for kind, key, value in part.sources]
    return sorted(set(found))


def all_seen(faults: Iterable[Fault], seen: Iterable[Fault]) -> bool:
    """Whether each of these faults is among those seen, and no worse."""
    known: dict[tuple[str, ...], list[Fault]] = {}
    for fault in seen:
        known.setdefault(fault.identity, []).append(fault)
    return all(any(map(fault.no_worse_than, known.get(fault.identity, ()))) for fault in faults)


def _limit_broken(part: Part) -> tuple[str, str]:
    limits = part.bound or (part.limits if part.verdict is FAIL else None)
    if limits is None:
        return "", ""
    low, high = limits
    too_low = low is not None and (high is None or (part.value is not None and part.value < low))
    return (LOW, _text(low)) if too_low else (HIGH, _text(high))


def _text(number: Decimal | None) -> str:
    return "" if number is None else plain(trimmed(Decimal(number)))
