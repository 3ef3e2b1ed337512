"""Thickness of cut-up hulls, and how often one is cut (BKI 3.B.2, 4.B.4.5)."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from enum import StrEnum
from functools import lru_cache

from qms.core.checks import FAIL, MISSING, PASS, Cause, Check, Limits, Part, Source, absent, computed, measured, outside
from qms.core.choices import ZONES
from qms.core.rulebook import Rule
from qms.core.text import Text, _, trimmed, verbatim

THIN_SO_FAR = "thin-so-far"
"""The prefix of a part's id when an unfinished zone's mean is too low."""


class MouldState(StrEnum):
    OK = "ok"
    SOON = "soon"
    DUE = "due"
    OVERDUE = "overdue"


def zone_label(zone: str) -> Text:
    return ZONES.get(zone) or verbatim(zone.capitalize())


def zone_meant(zone: str) -> str | None:
    """The zone that a name such as "botom" or "port side" probably means. `None` for a name such as "transom"."""
    words = [] if zone in ZONES else re.findall(r"[^\W\d_]+", zone)
    return next((near for word in words for near in get_close_matches(word, ZONES, 1, cutoff=0.7)), None)


def thinnest_allowed(rule: Rule, approved_mm: Decimal) -> Decimal:
    return trimmed(approved_mm * rule["point_min_pct"] / 100)


def thickness(rule: Rule, approved: Mapping[str, Decimal], points: Mapping[str, Sequence[Source]]) -> Check:
    """`approved` has the type's thickness by zone, and `points` the measured ones."""
    if not approved:
        return absent(rule, _("The hull type states no approved thickness"))
    parts = [part for zone, mm in approved.items() for part in _zone(rule, zone, mm, points.get(zone, ()))]
    for zone in sorted(points.keys() - approved.keys()):
        parts.append(Part(PASS, _("{zone} is not judged: the type states no thickness for it", zone=zone_label(zone))))
    return Check(rule, parts)


def _zone(rule: Rule, zone: str, required: Decimal, points: Sequence[Source]) -> Iterator[Part]:
    name, values = zone_label(zone), [point.value for point in points if point.value is not None]
    enough = len(values) >= rule["points"]
    if not enough:
        message = _("{zone} has {count} of {needed} points", zone=name, count=len(values), needed=rule["points"])
        yield Part(MISSING, message).named("points", zone)
    if not values:
        return
    mean = computed(_("{zone} mean", zone=name), sum(values, Decimal()) / len(values), Limits(required), "mm")
    thin = outside(Limits(required), points)
    if enough:
        yield mean.named("mean", zone, sources=thin)
    elif mean.verdict is FAIL:
        message = _("So far it is too thin. {measurement}", measurement=mean.sentence)
        yield Part(MISSING, message, mean.value, bound=mean.limits).named(THIN_SO_FAR, zone, sources=thin)
    least = Limits(thinnest_allowed(rule, required))
    thinnest = measured(_("{zone} thinnest point", zone=name), min(values), least, "mm")
    yield thinnest.named("thinnest", zone, sources=outside(least, points))


def dated(check: Check, hull: str, measured_on: date, built_on: date) -> Check:
    """Points that are older than their hull may belong to another hull. They can fail, but cannot pass."""
    if measured_on >= built_on:
        return check
    message = _(
        "The cut-up is dated {day}, before {hull} was built on {built}", day=measured_on, hull=hull, built=built_on
    )
    return Check(check.rule, [*check.parts, Part(MISSING, message, id="too-early")])


def pores(rule: Rule, structural: Sequence[Source], elsewhere: Sequence[Source]) -> Check | None:
    """Judged only where pore content was measured."""
    groups = [
        ("structural", _("Pore content in structural parts"), structural, Limits(high=rule["structural_max_pct"])),
        ("elsewhere", _("Pore content elsewhere"), elsewhere, Limits(high=rule["other_max_pct"])),
    ]
    parts = [
        measured(label, max(point.value or Decimal() for point in points), most, "%").named(
            name, sources=outside(most, points)
        )
        for name, label, points, most in groups
        if points
    ]
    return Check(rule, parts) if parts else None


@lru_cache(maxsize=256)
def interval(rule: Rule, hull_type: str, every: int | None) -> Rule | None:
    """The yard's own rule for a type: one hull in `every`, or as often as `rule` says. `None` if `every` is 0."""
    if every == 0:
        return None
    limits = {} if every is None else {"every": every, "warn_from": every * rule["warn_from"] // rule["every"]}
    return rule.stated_in(_("Hull type {type}", type=hull_type), **limits)


def frequency(rule: Rule, mould: str, count: int, after: str | None) -> Check:
    """`count` is the hull's place in its mould's run since the passed cut-up of the hull `after`."""
    if count <= rule["every"]:
        return _in_time(rule, mould, count)
    arguments = {"count": count, "mould": mould, "most": rule["every"]}
    sentence = _("Hull {count} from {mould} since a passed cut-up, where the limit is {most}", **arguments)
    part = Part(FAIL, sentence, Decimal(count), id=mould, bound=Limits(high=rule["every"]))
    return Check(rule, [part], Cause(f"overrun:{mould}:{after or ''}", _("{mould} ran past its cut-up", mould=mould)))


@lru_cache(maxsize=4096)
def _in_time(rule: Rule, mould: str, count: int) -> Check:
    arguments = {"count": count, "mould": mould, "most": rule["every"]}
    return Check(
        rule, [Part(PASS, _("Hull {count} of at most {most} from {mould} since a passed cut-up", **arguments))]
    )


def mould_state(rule: Rule, count: int) -> MouldState:
    if count >= rule["every"]:
        return MouldState.DUE if count == rule["every"] else MouldState.OVERDUE
    return MouldState.SOON if count >= rule["warn_from"] else MouldState.OK
