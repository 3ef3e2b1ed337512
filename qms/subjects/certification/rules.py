"""Cover by the society's certificates (BKI 1.C.2)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Protocol

from qms.core.checks import FAIL, MISSING, PASS, Cause, Check, Part, Source
from qms.core.dates import years_after
from qms.core.rulebook import Rule
from qms.core.text import _

TYPE_APPROVAL, QUALITY_SYSTEM, PRODUCT, MATERIAL_APPROVAL = "type-approval", "quality-system", "product", "material"
CERTIFICATE_KINDS = {
    TYPE_APPROVAL: _("Type approval"),
    QUALITY_SYSTEM: _("Quality system certificate"),
    PRODUCT: _("Product certificate"),
    MATERIAL_APPROVAL: _("Material approval"),
}
NEEDED = {"1": (PRODUCT,), "3A": (TYPE_APPROVAL,), "3B": (TYPE_APPROVAL, QUALITY_SYSTEM)}
TOPICS = {
    "organisation": _("Quality objectives, organisation and responsibilities"),
    "processes": _("How hulls are made and their quality is controlled"),
    "tests": _("Examinations and tests, and how often"),
    "records": _("Quality records, calibrations and qualifications"),
    "monitoring": _("How quality and the system itself are monitored"),
}


@dataclass(frozen=True, match_args=False)
class Paper(Protocol):
    certificate: str
    kind: str
    issued_on: date
    valid_until: date | None
    withdrawn_on: date | None


def last_day(rule: Rule, paper: Paper) -> date:
    """The earliest of its stated end, the day before its withdrawal, and the longest life that the rules give it."""
    ends = [paper.valid_until, paper.withdrawn_on and paper.withdrawn_on - timedelta(days=1)]
    if paper.kind in (TYPE_APPROVAL, QUALITY_SYSTEM):
        ends.append(years_after(paper.issued_on, int(rule["years"])))
    return min(filter(None, ends), default=date.max)


def _dated(rule: Rule, kind: str, papers: Sequence[Paper], day: date) -> Part:
    name = CERTIFICATE_KINDS[kind]
    if not papers:
        return Part(MISSING, _("{kind}: none is on record", kind=name), id=kind)
    for paper in papers:
        if paper.issued_on <= day <= last_day(rule, paper):
            return Part(PASS, _("{kind} {number} was valid on {day}", kind=name, number=paper.certificate, day=day))
    return Part(FAIL, _("{kind}: none was valid on {day}", kind=name, day=day)).named(kind, day)


def _product(papers: Sequence[Paper], built: date) -> Part:
    """A product certificate is issued for a finished hull, so it does not count if it is older than the hull."""
    for paper in papers:
        if paper.withdrawn_on is None and paper.issued_on >= built:
            return Part(PASS, _("Product certificate {number} names this hull", number=paper.certificate))
    if withdrawn := [paper for paper in papers if paper.withdrawn_on]:
        message = _("Product certificate {number} was withdrawn", number=withdrawn[0].certificate)
        return Part(FAIL, message, id=PRODUCT, sources=tuple(Source("certificates", p.certificate) for p in withdrawn))
    if papers:
        message = _("Product certificate {number} was issued before the hull was built", number=papers[0].certificate)
        return Part(MISSING, message)
    return Part(MISSING, _("No product certificate names this hull"))


def cover(rule: Rule, scheme: str, hull_type: str, papers: Sequence[Paper], days: Sequence[date]) -> Check:
    """`papers` are the certificates whose scope includes the hull. `days` are the hull's days of building, in order."""
    parts = []
    for kind in NEEDED[scheme]:
        own = [paper for paper in papers if paper.kind == kind]
        if kind == PRODUCT:
            parts.append(_product(own, days[-1]))
        else:
            daily = [_dated(rule, kind, own, day) for day in days]
            parts += [part for part in daily if part.verdict is FAIL] or daily[:1]
    return Check(rule, parts, Cause(f"uncovered:{hull_type}", _("{type} built without cover", type=hull_type)))


def material_cover(rule: Rule, papers: Iterable[Paper], received: date) -> Check:
    return Check(rule, [_dated(rule, MATERIAL_APPROVAL, list(papers), received)])
