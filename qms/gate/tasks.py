"""Tasks for the Today page about hulls, nonconformities, recalls, reviews, the clock and look-alike codes."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import chain
from textwrap import shorten

import sqlalchemy as sa
from sqlmodel import col

from qms.core.paths import record_path, to_segment
from qms.core.roles import ADMIN, QA
from qms.core.text import _
from qms.gate.agenda import Part, Task, Urgency
from qms.gate.assessment import tally
from qms.gate.holds import titles
from qms.gate.records.nonconformities import CorrectiveAction, Hold, Nonconformity
from qms.gate.records.releases import Recall
from qms.gate.review_reach import waiting_reviews
from qms.register import twins
from qms.register.clock import setback
from qms.storage.derived import Status
from qms.storage.kinds import kinds
from qms.storage.read import ReadTransaction

_SOON, _MOST, _NAMED = timedelta(days=7), 10, 3

_REVIEWS_NAMED = 3


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    return chain(_hulls(tx), _nonconformities(tx), _reviews(tx))


def _hulls(tx: ReadTransaction) -> Iterator[Task]:
    hulls = tally(tx)
    if held := hulls[Status.HELD]:
        yield Task(Urgency.HOLD, _("Hulls on hold: {count}", count=held), "/hulls?status=held")
    if incomplete := hulls[Status.INCOMPLETE]:
        yield Task(Urgency.OPEN, _("Hulls that lack evidence: {count}", count=incomplete), "/hulls?status=incomplete")
    if ready := hulls[Status.READY]:
        yield Task(Urgency.READY, _("Hulls ready to sign: {count}", count=ready), "/release", QA)


def _nonconformities(tx: ReadTransaction) -> Iterator[Task]:
    if count := tx.count(Recall):
        yield Task(Urgency.RECALL, _("Hulls on the recall list: {count}", count=count), "/recalls")
    if count := tx.count(Nonconformity, col(Nonconformity.closed_at).is_(None)):
        message = _("Open nonconformities: {count}", count=count)
        yield Task(Urgency.NONCONFORMITY, message, "/records/nonconformities", parts=tuple(_widest(tx)))
    today, due = tx.calendar.today, col(CorrectiveAction.due_on)
    undone = [col(CorrectiveAction.done_on).is_(None), due <= today + _SOON]
    for action in tx.find(CorrectiveAction, *undone, order_by=[due], limit=_MOST):
        arguments = {"number": action.key, "owner": action.owner, "day": action.due_on}
        path = record_path("nonconformities", action.nonconformity)
        if action.due_on < today:
            yield Task(Urgency.OVERDUE, _("Corrective action {number} ({owner}) was due on {day}", **arguments), path)
        else:
            yield Task(Urgency.COMING, _("Corrective action {number} ({owner}) is due on {day}", **arguments), path)
    unchecked = [col(CorrectiveAction.done_on).is_not(None), col(CorrectiveAction.effective).is_(None)]
    for action in tx.find(CorrectiveAction, *unchecked, order_by=[due], limit=_MOST):
        path = record_path("nonconformities", action.nonconformity)
        yield Task(Urgency.OPEN, _("Check that corrective action {number} worked", number=action.key), path)


def _widest(tx: ReadTransaction) -> Iterator[Part]:
    """The open nonconformities that hold the most hulls. In a tie, the oldest comes first."""
    holding = sa.select(sa.func.count()).where(
        col(Hold.nonconformity) == col(Nonconformity.key), col(Hold.lifted_at).is_(None)
    )
    order = [holding.scalar_subquery().desc(), col(Nonconformity.opened_at), col(Nonconformity.key)]
    rows = tx.find(Nonconformity, col(Nonconformity.closed_at).is_(None), order_by=order, limit=_NAMED)
    for number, title in titles(tx, rows).items():
        message = _("{number}: {title}", number=number, title=shorten(str(title), 110, placeholder="…"))
        yield Part(message, record_path("nonconformities", number))


def _reviews(tx: ReadTransaction) -> Iterator[Task]:
    if waiting := waiting_reviews(tx):
        parts = tuple(
            Part(_("{kind} {key}", kind=kind.singular, key=kind.caption(row.record)), f"/reviews/{to_segment(row.key)}")
            for row in waiting[:_REVIEWS_NAMED]
            for kind in [kinds()[row.record_kind]]
        )
        yield Task(
            Urgency.HOLD, _("Corrections that wait for review: {count}", count=len(waiting)), "/reviews", parts=parts
        )
    if setback(tx):
        yield Task(Urgency.OVERDUE, _("The server's clock has gone backwards. Check it"), "/clock", ADMIN)
    if alike := twins.remaining(tx):
        yield Task(Urgency.OPEN, _("Codes that look alike: {count}", count=len(alike)), "/look-alikes", QA)
