"""Where a gap in a hull's evidence is put right. The records that a judge watches say which forms can fill it."""

from collections.abc import Iterator
from typing import NamedTuple

from flask import url_for

from qms.records.derived import Finding, HullState
from qms.records.hulls import Moulding
from qms.records.kinds import Kind, kinds
from qms.records.roles import QA, STAFF
from qms.text import Text, _
from qms.yard.judging import judges
from qms.yard.recipes import recipe_on
from qms.yard.standing import Standing
from web.context import actor, reading
from web.display import url_to_add
from web.links import url_to

_SHARED = ("types", "moulds", "materials", "lots", "hulls")
"""Many judges read these, but adding one fills no gap."""


class Remedy(NamedTuple):
    text: Text
    url: str


def remedies(standing: Standing, finding: Finding) -> list[Remedy]:
    """Only those that the reader may open."""
    if not actor().may(QA if standing.left else STAFF):
        return []
    hull = standing.state
    found = list(_of_moulding(hull, finding) if finding.judge == "moulding" else _by_watches(hull, finding))
    lost = url_for("raising.lost", kind=finding.subject_kind, key=finding.subject, rules=finding.rule)
    return [*found, Remedy(_("It cannot be had"), lost)]


def _of_moulding(hull: HullState, finding: Finding) -> Iterator[Remedy]:
    book = reading()
    if recipe_on(book, hull.type, hull.built_on) is None and actor().may(kinds()["recipes"].writers):
        yield _adding(kinds()["recipes"], type=hull.type)
    if book.get(Moulding, hull.key) is None:
        yield _adding(kinds()["mouldings"], hull=hull.key)
    elif finding.rule in ("lot.use", "moulding.regenerated"):
        yield _completing(kinds()["mouldings"], hull.key, hull)
    else:
        yield Remedy(_("Add later values"), url_for("log.finish", key=hull.key))


def _by_watches(hull: HullState, finding: Finding) -> Iterator[Remedy]:
    book, own = reading(), kinds()[finding.subject_kind]
    watches = next(judge.watches for judge in judges() if judge.name == finding.judge)
    watched = [kind for kind in kinds().values() if kind.model in watches and actor().may(kind.writers)]
    watched.sort(key=lambda kind: kind.hull_field is None)
    if own.name != "hulls":
        if own in watched and book.get(own.model, finding.subject):
            yield _completing(own, finding.subject, hull)
        else:
            yield Remedy(_("Open the record"), url_to(own.name, finding.subject))
    for kind in (kind for kind in watched if kind.name not in _SHARED and kind is not own):
        naming = {spec.name: finding.subject for spec in kind.references if spec.refers == own.name}
        if kind.keys == ["hull"] and book.get(kind.model, hull.key):
            yield _completing(kind, hull.key, hull)
        elif naming or own.name == "hulls":
            yield _adding(kind, **dict(list(naming.items())[:1]))


def _completing(kind: Kind, key: str, hull: HullState) -> Remedy:
    url = url_for("editing.edit", kind_name=kind.name, key=key, next=url_to("hulls", hull.key))
    return Remedy(_("Complete: {kind} {key}", kind=kind.singular, key=kind.caption(key)), url)


def _adding(kind: Kind, **known: str) -> Remedy:
    return Remedy(_("Add: {kind}", kind=kind.singular), url_to_add(kind.name, **known))
