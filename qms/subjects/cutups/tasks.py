"""Tasks for the Today page about cut-ups."""

from collections.abc import Iterator
from urllib.parse import urlencode

from qms.core.roles import STAFF
from qms.gate.agenda import Task, Urgency
from qms.register.types import Mould
from qms.storage.read import ReadTransaction
from qms.subjects.cutups.rules import MouldState
from qms.subjects.cutups.services import counts


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    for count in counts(tx):
        mould = tx.every(Mould).get(count.mould)
        if count.state is not MouldState.OK and not (mould and mould.retired):
            urgency = Urgency.COMING if count.state is MouldState.SOON else Urgency.OVERDUE
            yield Task(urgency, count.advice, f"/new/cutup?{urlencode({'mould': count.mould})}", STAFF)
