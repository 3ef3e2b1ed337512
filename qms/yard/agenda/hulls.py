from collections.abc import Iterator
from urllib.parse import urlencode

from qms.records.derived import Status
from qms.records.designs import Mould
from qms.records.roles import QA, STAFF
from qms.rules.cutups import MouldState
from qms.text import _
from qms.yard.agenda import Task, Urgency
from qms.yard.cutups import counts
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
    for count in counts(book):
        mould = book.every(Mould).get(count.mould)
        if count.state is not MouldState.OK and not (mould and mould.retired):
            urgency = Urgency.COMING if count.state is MouldState.SOON else Urgency.OVERDUE
            yield Task(urgency, count.advice, f"/new/cutup?{urlencode({'mould': count.mould})}", STAFF)
