from collections.abc import Iterator
from datetime import timedelta
from textwrap import shorten

import sqlalchemy as sa
from sqlmodel import col

from qms.paths import record_path
from qms.records.corrective_actions import CorrectiveAction
from qms.records.nonconformities import Hold, Nonconformity
from qms.records.releases import Recall
from qms.text import _
from qms.yard.agenda import Part, Task, Urgency
from qms.yard.reader import Reader
from qms.yard.retelling import titles

_SOON, _MOST, _NAMED = timedelta(days=7), 10, 3


def tasks(book: Reader) -> Iterator[Task]:
    if count := book.count(Recall):
        yield Task(Urgency.RECALL, _("Hulls on the recall list: {count}", count=count), "/recalls")
    if count := book.count(Nonconformity, col(Nonconformity.closed_at).is_(None)):
        said_open = _("Open nonconformities: {count}", count=count)
        yield Task(Urgency.NONCONFORMITY, said_open, "/records/nonconformities", parts=tuple(_widest(book)))
    today, due = book.calendar.today, col(CorrectiveAction.due_on)
    undone = [col(CorrectiveAction.done_on).is_(None), due <= today + _SOON]
    for action in book.find(CorrectiveAction, *undone, order_by=[due], limit=_MOST):
        said = {"number": action.key, "owner": action.owner, "day": action.due_on}
        path = record_path("nonconformities", action.nonconformity)
        if action.due_on < today:
            yield Task(Urgency.OVERDUE, _("Corrective action {number} ({owner}) was due on {day}", **said), path)
        else:
            yield Task(Urgency.COMING, _("Corrective action {number} ({owner}) is due on {day}", **said), path)
    unchecked = [col(CorrectiveAction.done_on).is_not(None), col(CorrectiveAction.effective).is_(None)]
    for action in book.find(CorrectiveAction, *unchecked, order_by=[due], limit=_MOST):
        path = record_path("nonconformities", action.nonconformity)
        yield Task(Urgency.OPEN, _("Check that corrective action {number} worked", number=action.key), path)


def _widest(book: Reader) -> Iterator[Part]:
    """The open ones that hold most hulls, the oldest first among equals."""
    holding = sa.select(sa.func.count()).where(
        col(Hold.nonconformity) == col(Nonconformity.key), col(Hold.lifted_at).is_(None)
    )
    order = [holding.scalar_subquery().desc(), col(Nonconformity.opened_at), col(Nonconformity.key)]
    rows = book.find(Nonconformity, col(Nonconformity.closed_at).is_(None), order_by=order, limit=_NAMED)
    for number, title in titles(book, rows).items():
        said = _("{number}: {title}", number=number, title=shorten(str(title), 110, placeholder="…"))
        yield Part(said, record_path("nonconformities", number))
