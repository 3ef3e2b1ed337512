from collections.abc import Iterator
from urllib.parse import urlencode

from qms.records.designs import Mould
from qms.records.roles import STAFF
from qms.rules.cutups import MouldState
from qms.yard.agenda import Task, Urgency
from qms.yard.cutups import counts
from qms.yard.reader import Reader


def tasks(book: Reader) -> Iterator[Task]:
    for count in counts(book):
        mould = book.every(Mould).get(count.mould)
        if count.state is not MouldState.OK and not (mould and mould.retired):
            urgency = Urgency.COMING if count.state is MouldState.SOON else Urgency.OVERDUE
            yield Task(urgency, count.advice, f"/new/cutup?{urlencode({'mould': count.mould})}", STAFF)
