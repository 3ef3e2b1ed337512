"""Tasks for the Today page about design changes."""

from collections.abc import Iterator
from datetime import timedelta

from qms.core.paths import record_path
from qms.core.text import _
from qms.gate.agenda import Task, Urgency
from qms.storage.derived import Finding
from qms.storage.read import ReadTransaction
from qms.subjects.changes.records import DesignChange
from qms.subjects.changes.services import assess

_NOTICE = timedelta(days=14)


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    changes, today = tx.every(DesignChange), tx.calendar.today
    unsettled = {finding.subject for finding in tx.where_in(Finding, "subject", changes, subject_kind="changes")}
    for change, assessment in assess(tx, [change for key, change in changes.items() if key in unsettled]):
        due = min((item.due_on for item in assessment.checklist if item.due_on and not item.closed), default=None)
        message, urgency = _("{change} has open items: {title}", change=change.key, title=change.title), Urgency.OPEN
        if due and due <= today + _NOTICE:
            message = _("{change} has a document due on {day}: {title}", change=change.key, day=due, title=change.title)
            urgency = Urgency.OVERDUE if due < today else Urgency.OPEN
        yield Task(urgency, message, record_path("changes", change.key))
