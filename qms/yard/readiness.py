"""All that an auditor would find in a period, worst first."""

from collections.abc import Iterator
from datetime import date
from enum import IntEnum
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.ordering import natural
from qms.paths import record_path
from qms.records.derived import Finding, HullState, Link, Status
from qms.records.designs import HullType
from qms.records.nonconformities import AUDIT, Nonconformity
from qms.records.roles import OFFICE, REVIEWERS, Roles
from qms.rules.certification import TOPICS
from qms.rules.checks import MISSING
from qms.text import Text, _
from qms.yard.agenda import Urgency, agenda
from qms.yard.certificates import coverage, documents_on
from qms.yard.judging import message_of
from qms.yard.reader import Reader
from qms.yard.retelling import titles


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
    """The kind and key of the page that puts it right, where there is no `path`."""
    roles: Roles = REVIEWERS
    """Who may open that page."""


def readiness(book: Reader, first: date, last: date) -> list[Line]:
    lines = [*_open(book, last), *_evidence(book, first, last), *_documents(book, last)]
    for task in agenda(book):
        if task.urgency is not Urgency.READY and not task.roles.isdisjoint(OFFICE):
            lines.append(
                Line(
                    Weight.URGENT if task.urgency <= Urgency.OVERDUE else Weight.COMING,
                    task.text,
                    task.path,
                    roles=task.roles,
                )
            )
    return sorted(lines, key=lambda line: line.weight)


def _open(book: Reader, last: date) -> Iterator[Line]:
    still_open = book.find(
        Nonconformity, col(Nonconformity.closed_at).is_(None), order_by=[col(Nonconformity.opened_at)]
    )
    said_of = titles(book, still_open)
    for each in still_open:
        day = book.calendar.day(each.opened_at)
        said = _("{number}, open since {day}: {title}", number=each.key, day=day, title=said_of[each.key])
        if each.source == AUDIT or day <= last:
            yield Line(
                Weight.AUDIT_FINDING if each.source == AUDIT else Weight.OPEN,
                said,
                record_path("nonconformities", each.key),
            )


def _evidence(book: Reader, first: date, last: date) -> Iterator[Line]:
    """Gaps that no disposition has dealt with: those of hulls that they still stop, or that have left since."""
    done_with = [Status.SCRAPPED.value, Status.HISTORY.value, Status.READY.value]
    hulls = sa.select(col(HullState.key)).where(
        col(HullState.built_on).between(first, last), col(HullState.status).not_in(done_with)
    )
    rested_on = sa.exists().where(
        col(Link.subject) == col(Finding.subject),
        col(Link.subject_kind) == col(Finding.subject_kind),
        col(Link.hull).in_(hulls),
    )
    own = (col(Finding.subject_kind) == "hulls") & col(Finding.subject).in_(hulls)
    gaps = book.find(Finding, col(Finding.verdict) == MISSING.value, own | rested_on)
    for gap in sorted(gaps, key=lambda each: (each.subject_kind == "hulls", natural(each.subject), each.rule)):
        yield Line(Weight.EVIDENCE, message_of(gap), subject=(gap.subject_kind, gap.subject))


def _documents(book: Reader, day: date) -> Iterator[Line]:
    if any(design.scheme == "3B" for design in book.every(HullType).values()):
        for topic, documents in coverage(documents_on(book, day)).items():
            if not documents:
                said = _("No document in force describes: {topic} (BKI 1.C.2.2.4.8)", topic=TOPICS[topic])
                yield Line(Weight.DOCUMENTS, said, "/documents")
