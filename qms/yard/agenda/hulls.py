from collections.abc import Iterator

from qms.records.derived import Status
from qms.records.roles import QA
from qms.text import _
from qms.yard.agenda import Task, Urgency
from qms.yard.reader import Reader
from qms.yard.status import tally


def tasks(book: Reader) -> Iterator[Task]:
    hulls = tally(book)
    if held := hulls[Status.HELD]:
        yield Task(Urgency.HOLD, _("Hulls on hold: {count}", count=held), "/hulls?status=held")
    if incomplete := hulls[Status.INCOMPLETE]:
        yield Task(Urgency.OPEN, _("Hulls that lack evidence: {count}", count=incomplete), "/hulls?status=incomplete")
    if ready := hulls[Status.READY]:
        yield Task(Urgency.READY, _("Hulls ready to sign: {count}", count=ready), "/release", QA)
