"""Links to where missing evidence can be entered. That is often not the record that has the finding."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from flask import url_for

from qms.core.roles import QA, STAFF
from qms.core.text import Text, _
from qms.gate.assessment import HullAssessment
from qms.gate.judging import faults_in, judge_of
from qms.gate.trace import lots_of
from qms.register.materials import Lot, Material
from qms.register.types import HullType
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_of, kinds
from web.common.context import actor, reading
from web.common.display import url_to_add
from web.common.links import this_page, url_to
from web.common.slots import may_open

_MOST_RECORDS = 3


class Remedy(NamedTuple):
    text: Text
    url: str | None = None


Remedies = Iterator[Remedy | None]
"""`None` stands for a link that the user may not open, or for a record that does not exist."""


Finder = Callable[[HullState, Finding], Remedies]
_FINDERS: dict[str, Finder] = {}


def remedies_for(*judges: str) -> Callable[[Finder], Finder]:
    """Register a function that gives these judges better links than `from_evidence`, such as to a custom page."""

    def register(finder: Finder) -> Finder:
        _FINDERS.update(dict.fromkeys(judges, finder))
        return finder

    return register


def remedies(assessment: HullAssessment, finding: Finding) -> list[Remedy]:
    if not actor().may(QA if assessment.left else STAFF):
        return []
    found = _FINDERS.get(finding.judge, from_evidence)(assessment.state, finding)
    return [remedy for remedy in found if remedy] or [Remedy(_("A QA manager must enter this"))]


def from_evidence(hull: HullState, finding: Finding) -> Remedies:
    """Links to the forms of the kinds that the finding's judge names as its evidence."""
    for kind in list(map(kind_of, judge_of(finding).evidence)) or [kinds()[finding.subject_kind]]:
        if kind.name == finding.subject_kind and kind.sharing.group:
            yield Remedy(_("Open the record"), url_to(kind.name, finding.subject))
        elif kind.name == finding.subject_kind:
            yield link_to_complete(kind.name, finding.subject)
        elif kind.model is HullType:
            yield link_to_complete(kind.name, hull.type)
        elif kind.keys == ["hull"]:
            yield link_to_complete(kind.name, hull.key) or link_to_add(kind.name, hull=hull.key)
        else:
            named = sorted({fault.key for fault in faults_in(finding) if fault.kind == kind.name})
            yield from (link_to_complete(kind.name, key) for key in named[:_MOST_RECORDS])
            yield link_to_add(kind.name, **({"hull": hull.key} if kind.hull_field else {}))


def links_to_materials(hull: HullState, *of_kinds: str) -> Remedies:
    tx = reading()
    for key in sorted({lot.material for lot in tx.where_in(Lot, "key", lots_of(tx, hull.key))}):
        if not of_kinds or tx.every(Material)[key].kind in of_kinds:
            yield link_to_complete("materials", key)


def link_to_complete(kind_name: str, key: str) -> Remedy | None:
    kind = kinds()[kind_name]
    if not (actor().may(kind.writers) and reading().get(kind.model, key)):
        return None
    url = url_for("editing.edit", kind_name=kind.name, key=key, next=this_page())
    return Remedy(_("Complete: {kind} {key}", kind=kind.singular, key=kind.caption(key)), url)


def link_to_add(kind_name: str, **known: str) -> Remedy | None:
    kind = kinds()[kind_name]
    if not actor().may(kind.writers):
        return None
    return Remedy(_("Add: {kind}", kind=kind.singular), url_to_add(kind.name, **known, next=this_page()))


def link_to_page(text: Text, endpoint: str, **values: Any) -> Remedy | None:
    return Remedy(text, url_for(endpoint, **values)) if may_open(endpoint) else None
