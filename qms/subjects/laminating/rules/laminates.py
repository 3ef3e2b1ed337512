"""Tests of the cured laminate (FIN 3.4)."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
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
    worst,
)
from qms.core.rulebook import Rule
from qms.core.text import Text, _, joined, trimmed


class Property(NamedTuple):
    rule: str
    label: Text
    unit: str


FLEXURAL_STRENGTH, GLASS_CONTENT = "flexural_strength_mpa", "glass_content_pct"
PROPERTIES = {
    "tensile_strength_mpa": Property("laminate.tensile-strength", _("Tensile strength"), "MPa"),
    "tensile_modulus_mpa": Property("laminate.tensile-modulus", _("Tensile modulus"), "MPa"),
    FLEXURAL_STRENGTH: Property("laminate.flexural-strength", _("Flexural strength"), "MPa"),
    "flexural_modulus_mpa": Property("laminate.flexural-modulus", _("Flexural modulus"), "MPa"),
    GLASS_CONTENT: Property("laminate.glass-content", _("Glass content"), "%"),
}


class Series(NamedTuple):
    """The specimens of one property in one test. A test that stands for many hulls is their common `cause`."""

    name: Text
    id: str
    specimens: Sequence[Source]
    cause: Cause | None = None
    doubt: Text | None = None
    """The reason why the test cannot pass, whatever its values."""

    @property
    def values(self) -> list[Decimal | None]:
        return [specimen.value for specimen in self.specimens]


def limits_of(rule: Rule, name: str) -> Limits:
    """What a single specimen is compared with."""
    return Limits(rule.get("min_pct"), rule.get("max_pct")) if name == GLASS_CONTENT else Limits(rule["min_mpa"])


def tested(rule: Rule, name: str, tests: Sequence[Series]) -> Check:
    """Judges each test separately. Every test counts, so a retest cannot hide or dilute a failure.

    An incomplete test is ignored once another test has a verdict, unless it has a specimen that is blank or out of
    limits.
    """
    if not tests:
        return absent(rule, _("{label} has not been tested", label=PROPERTIES[name].label))
    limits = limits_of(rule, name)
    judged = [
        (test, parts, worst(part.verdict for part in parts)) for test in tests for parts in [_parts(rule, name, test)]
    ]
    if any(verdict is not MISSING for _test, _parts_of, verdict in judged):
        judged = [
            (test, parts, verdict)
            for test, parts, verdict in judged
            if verdict is not MISSING or not all(value is not None and limits.hold(value) for value in test.values)
        ]
    cause = next((test.cause for test, _parts_of, verdict in judged if verdict is FAIL and test.cause), None)
    return Check(rule, [part.named(test.id, part.id) for test, parts, _verdict in judged for part in parts], cause)


def as_designed(rule: Rule, flexural: Rule, claimed_mpa: Decimal, tests: Sequence[Series]) -> Check | None:
    """A type may be thinner for a stronger laminate (f1), so its hulls' tests must show that strength."""
    if not tests or claimed_mpa <= flexural["min_mpa"]:
        return None
    return tested(replace(rule, limits={**flexural.limits, "min_mpa": claimed_mpa}), FLEXURAL_STRENGTH, tests)


def _parts(rule: Rule, name: str, test: Series) -> list[Part]:
    values = [value for value in test.values if value is not None]
    arguments = {"label": PROPERTIES[name].label, "test": test.name}
    enough, parts = len(values) >= rule["specimens"], [Part(MISSING, test.doubt, id="too-early")] if test.doubt else []
    if not enough:
        short = _(
            "{label} ({test}) has {count} of {needed} specimens",
            **arguments,
            count=len(values),
            needed=rule["specimens"],
        )
        parts.append(Part(MISSING, short, id="specimens"))
    elif len(values) < len(test.values):
        parts.append(Part(MISSING, _("{label} ({test}) has a specimen without a value", **arguments), id="blank"))
    if name == GLASS_CONTENT:
        return parts + (_glass(rule, test, values) if values else [])
    if enough:
        return parts + _mechanical(rule, name, test, values)
    if low := sorted(trimmed(value) for value in values if value < rule["min_mpa"]):
        limits, already = (
            limits_of(rule, name),
            _("Already below {limit} MPa: {values}", limit=rule["min_mpa"], values=joined(low)),
        )
        parts.append(Part(MISSING, already, bound=limits).named("low", sources=outside(limits, test.specimens)))
    return parts


def _mechanical(rule: Rule, name: str, series: Series, values: Sequence[Decimal]) -> list[Part]:
    limits, label, test = limits_of(rule, name), PROPERTIES[name].label, series.name
    weak = outside(limits, series.specimens)
    mean = computed(
        _("{label} ({test}): mean", label=label, test=test), sum(values, Decimal()) / len(values), limits, "MPa"
    ).named("mean", sources=weak)
    low = sorted(value for value in values if not limits.hold(value))
    good, share = len(values) - len(low), rule["passing_min_pct"]
    arguments = {"label": label, "test": test, "good": good, "count": len(values), "limit": limits.low, "share": share}
    if good * 100 >= share * len(values):
        return [mean, Part(PASS, _("{label} ({test}): {good} of {count} specimens reach {limit} MPa", **arguments))]
    few = _(
        "{label} ({test}): only {good} of {count} specimens reach {limit} MPa, where {share} % must. "
        "Those below it: {values}",
        **arguments,
        values=joined(trimmed(value) for value in low),
    )
    return [mean, Part(FAIL, few, bound=limits).named("share", sources=weak)]


def _glass(rule: Rule, series: Series, values: Sequence[Decimal]) -> list[Part]:
    low, high, test = min(values), max(values), series.name
    ends = [
        ("lowest", _("Glass content ({test}): lowest", test=test), low, Limits(rule.get("min_pct"))),
        ("highest", _("Glass content ({test}): highest", test=test), high, Limits(high=rule.get("max_pct"))),
    ]
    parts = [
        measured(label, value, limits, "%").named(name, sources=outside(limits, series.specimens))
        for name, label, value, limits in ends
        if limits != NO_LIMITS
    ]
    if len(values) > 1 and (most := rule.get("spread_max_points")) is not None:
        label = _("Glass content ({test}): spread", test=test)
        parts.append(measured(label, high - low, Limits(high=most), "points", "spread"))
    return parts
