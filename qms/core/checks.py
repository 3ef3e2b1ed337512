"""Verdicts, and the sentences that explain them."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from qms.core.rulebook import Rule
from qms.core.text import Text, _, joined, trimmed


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    MISSING = "missing"


PASS, FAIL, MISSING = Verdict.PASS, Verdict.FAIL, Verdict.MISSING


class Limits(NamedTuple):
    """Inclusive bounds; either may be absent."""

    low: Decimal | None = None
    high: Decimal | None = None

    @classmethod
    def around(cls, target: Decimal | None, tolerance: Decimal) -> "Limits":
        return cls() if target is None else cls(target - tolerance, target + tolerance)

    def hold(self, value: Decimal) -> bool:
        low, high = self
        return (low is None or value >= low) and (high is None or value <= high)

    def within(self, other: "Limits") -> "Limits":
        """The tighter of the two at each end."""
        lows, highs = ([end for end in ends if end is not None] for ends in zip(self, other, strict=True))
        return Limits(max(lows, default=None), min(highs, default=None))

    def words(self, unit: str = "") -> Text:
        low, high = self
        if low is not None and high is not None:
            return amount(low, unit) if low == high else _("{low} to {high}", low=low, high=amount(high, unit))
        if low is not None:
            return _("at least {low}", low=amount(low, unit))
        return _("no limit stated") if high is None else _("at most {high}", high=amount(high, unit))


NO_LIMITS = Limits()


def amount(value: Decimal, unit: str) -> Text:
    return Text("{value} {unit}" if unit else "{value}", value=value, unit=unit)


class Source(NamedTuple):
    """A record behind a part of a check, with the value that it holds."""

    kind: str
    key: str
    value: Decimal | None = None


class Part(NamedTuple):
    """One measurement or statement within a check. A statement's label is its whole sentence."""

    verdict: Verdict
    label: Text
    value: Decimal | None = None
    limits: Limits | None = None
    unit: str = ""
    id: str = ""
    """Unique within the check. Stored decisions refer to this id, so never change it."""
    sources: tuple[Source, ...] = ()
    """The records that make this part fail, if they are not only the subject's own records."""
    bound: Limits | None = None
    """The limit for a part that has its own sentence. Such a part cannot use `limits`, which generates a sentence."""

    def named(self, *facts: object, sources: Iterable[Source] = ()) -> "Part":
        """Returns the part with an id. Keep the codes of hulls and lots out of the id, because they can be renamed."""
        return self._replace(id=":".join(map(str, facts)), sources=(*self.sources, *sources))

    @property
    def margin(self) -> Decimal | None:
        """The distance to the nearest limit, negative outside it."""
        if self.value is None or self.limits is None:
            return None
        low, high = self.limits
        gaps = ([] if low is None else [self.value - low]) + ([] if high is None else [high - self.value])
        return min(gaps, default=None)

    @property
    def sentence(self) -> Text:
        if self.limits is None:
            return self.label
        if self.value is None:
            return _("{label} is not recorded", label=self.label)
        arguments = {"label": self.label, "value": amount(self.value, self.unit)}
        if (margin := self.margin) is None:
            return _("{label} {value} has no limit on record to be judged by", **arguments)
        if self.verdict is PASS:
            return _("{label} {value} meets the limit ({limits})", **arguments, limits=self.limits.words(self.unit))
        low, high = self.limits
        arguments["gap"] = amount(trimmed(-margin), self.unit)
        if high is not None and self.value > high:
            return _("{label} {value} is {gap} above the limit of {limit}", **arguments, limit=amount(high, self.unit))
        return _(
            "{label} {value} is {gap} below the limit of {limit}",
            **arguments,
            limit=amount(low or Decimal(), self.unit),
        )


def measured(label: Text, value: Decimal | None, limits: Limits, unit: str = "", id: str = "") -> Part:
    """Judges a value. Neither a blank value nor a blank limit passes."""
    low, high = limits
    if value is None or (low is None and high is None):
        return Part(MISSING, label, value, limits, unit, id)
    # The constructor of a named tuple is slow, and this runs for every value of every hull.
    return tuple.__new__(Part, (PASS if limits.hold(value) else FAIL, label, value, limits, unit, id, (), None))


def computed(label: Text, value: Decimal, limits: Limits, unit: str = "", places: int = 2) -> Part:
    """Judges an exact computed value. Rounds the shown value, but keeps enough digits to agree with the verdict."""
    verdict = measured(label, value, limits).verdict
    for digits in range(places, 13):
        shown = round(value, digits)
        if shown == value or (limits.hold(shown) == limits.hold(value) and shown not in limits):
            return Part(verdict, label, trimmed(shown), limits, unit)
    return Part(verdict, label, value, limits, unit)


def stated(holds: bool | None, yes: Text, no: Text, unknown: Text, id: str = "") -> Part:
    """Judges a yes-or-no fact."""
    if holds is None:
        return Part(MISSING, unknown, id=id)
    return Part(PASS, yes, id=id) if holds else Part(FAIL, no, id=id)


def outside(limits: Limits, sources: Iterable[Source]) -> list[Source]:
    return [source for source in sources if source.value is not None and not limits.hold(source.value)]


def merged(parts: Iterable[Part]) -> list[Part]:
    """Merges parts that have the same label. The merged part keeps all their sources."""
    alike: dict[str, list[Part]] = {}
    for part in parts:
        alike.setdefault(part.label.english, []).append(part)
    return [
        same[0]._replace(sources=tuple(dict.fromkeys(source for part in same for source in part.sources)))
        for same in alike.values()
    ]


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """`fail` outranks `missing`, which outranks `pass`. An empty list is `missing`."""
    seen = list(verdicts)
    return FAIL if FAIL in seen else MISSING if MISSING in seen or not seen else PASS


class Check:
    """One rule's verdict on one subject.

    Failures with the same `cause` share a nonconformity; by default the subject is the cause.
    """

    __slots__ = ("cause", "parts", "rule", "verdict")

    def __init__(self, rule: Rule, parts: Sequence[Part], cause: "Cause | None" = None) -> None:
        self.rule, self.parts, self.cause = rule, parts, cause
        self.verdict = PASS if parts else MISSING
        for part in parts:
            if part.verdict is not PASS:
                self.verdict = worst(each.verdict for each in parts)
                break

    def given(self, *facts: object) -> "Check":
        """Adds facts to the id of each failure. No limit judges them, but a decision holds only while they stay so."""
        if self.verdict is not FAIL:
            return self
        parts = [part.named(part.id, *facts) if part.verdict is FAIL else part for part in self.parts]
        return Check(self.rule, parts, self.cause)

    @property
    def deciding_parts(self) -> list[Part]:
        """The parts that explain the verdict, failures first."""
        bad = [part for verdict in (FAIL, MISSING) for part in self.parts if part.verdict is verdict]
        return bad or list(self.parts)

    @property
    def message(self) -> Text:
        message = joined((part.sentence for part in self.deciding_parts), "; ")
        return Text("{said} ({clause})", said=message, clause=self.rule.source or self.rule.clause)


class Cause(NamedTuple):
    """What several failures have in common, such as a mould's overrun. `id` is stable; `title` heads the report."""

    id: str
    title: Text


def absent(rule: Rule, what: Text, id: str = "absent") -> Check:
    return Check(rule, [Part(MISSING, what, id=id)])
