"""All that an auditor would find in a period, worst first."""

from collections.abc import Iterator
from datetime import date
from enum import IntEnum
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import MISSING
from qms.core.codes import natural
from qms.core.paths import record_path
from qms.core.roles import OFFICE, REVIEWERS, Roles
from qms.core.text import Text, _, abbreviated_list
from qms.gate.agenda import Urgency, agenda
from qms.gate.assessment import assess_hulls
from qms.gate.coverage import version_of
from qms.gate.holds import titles
from qms.gate.judging import message_of
from qms.gate.records.nonconformities import AUDIT, Nonconformity
from qms.gate.records.releases import Recall
from qms.register.standards import standards_on
from qms.register.types import HullType
from qms.storage.derived import Finding, HullState, Status
from qms.storage.kinds import kinds
from qms.storage.read import ReadTransaction, chunks
from qms.subjects.certification.rules import TOPICS
from qms.subjects.certification.services import coverage, documents_on

_MOST_ALIKE = 3
"""If more subjects than this have the same gap, they share one line."""


class Weight(IntEnum):
    URGENT = 0
    AUDIT_FINDING = 1
    OPEN = 2
    EVIDENCE = 3
    DOCUMENTS = 4
    COMING = 5


HEADINGS = {
    Weight.URGENT: _("Recalls, holds, and what is overdue or has lapsed"),
    Weight.AUDIT_FINDING: _("Findings of earlier audits that are still open"),
    Weight.OPEN: _("Open nonconformities"),
    Weight.EVIDENCE: _("Missing evidence on the period's hulls"),
    Weight.DOCUMENTS: _("Missing from the quality system's documents"),
    Weight.COMING: _("To do, or coming due"),
}


class Line(NamedTuple):
    weight: Weight
    text: Text
    path: str = ""
    subject: tuple[str, str] | None = None
    """The kind and key of the record whose page fixes the problem, if there is no `path`."""
    roles: Roles = REVIEWERS
    """Who may open that page."""


def readiness(tx: ReadTransaction, first: date, last: date) -> list[Line]:
    lines = [*_open(tx, last), *_evidence(tx, first, last), *_documents(tx, last)]
    for task in agenda(tx):
        if task.urgency is not Urgency.READY and not task.roles.isdisjoint(OFFICE):
            weight = Weight.URGENT if task.urgency <= Urgency.OVERDUE else Weight.COMING
            lines.append(Line(weight, task.text, task.path, roles=task.roles))
    return sorted(lines, key=lambda line: line.weight)


def _open(tx: ReadTransaction, last: date) -> Iterator[Line]:
    still_open = tx.find(Nonconformity, col(Nonconformity.closed_at).is_(None), order_by=[col(Nonconformity.opened_at)])
    title_of = titles(tx, still_open)
    for each in still_open:
        day = tx.calendar.day(each.opened_at)
        message = _("{number}, open since {day}: {title}", number=each.key, day=day, title=title_of[each.key])
        if each.source == AUDIT or day <= last:
            yield Line(
                Weight.AUDIT_FINDING if each.source == AUDIT else Weight.OPEN,
                message,
                record_path("nonconformities", each.key),
            )


def _evidence(tx: ReadTransaction, first: date, last: date) -> Iterator[Line]:
    """Missing evidence that no disposition covers, on hulls that are incomplete, held or recalled."""
    stopped = col(HullState.status).in_([Status.INCOMPLETE.value, Status.HELD.value])
    recalled = col(HullState.key).in_(sa.select(col(Recall.key)))
    hulls = tx.scalars(
        sa.select(col(HullState.key)).where(col(HullState.built_on).between(first, last), stopped | recalled)
    )
    gaps = {
        version_of(finding): finding
        for part in chunks(hulls)
        for assessment in assess_hulls(tx, part).values()
        for finding in assessment.findings
        if finding.verdict == MISSING and not assessment.history
    }
    alike: dict[tuple[str, str], list[Finding]] = {}
    for gap in sorted(gaps.values(), key=lambda each: (each.subject_kind == "hulls", natural(each.subject), each.rule)):
        alike.setdefault((gap.subject_kind, message_of(gap).english), []).append(gap)
    for (kind_name, _english), group in alike.items():
        if len(group) > _MOST_ALIKE:
            others = abbreviated_list((kinds()[kind_name].caption(gap.subject) for gap in group[1:]), 20)
            message = _("{gap}. The same holds for {others}", gap=message_of(group[0]), others=others)
            yield Line(Weight.EVIDENCE, message, subject=(kind_name, group[0].subject))
        else:
            yield from (Line(Weight.EVIDENCE, message_of(gap), subject=(kind_name, gap.subject)) for gap in group)


def _documents(tx: ReadTransaction, day: date) -> Iterator[Line]:
    if any(design.scheme == "3B" and standards_on(tx, key, day).classed for key, design in tx.every(HullType).items()):
        for topic, documents in coverage(documents_on(tx, day)).items():
            if not documents:
                message = _("No document in force describes: {topic} (BKI 1.C.2.2.4.8)", topic=TOPICS[topic])
                yield Line(Weight.DOCUMENTS, message, "/documents")
