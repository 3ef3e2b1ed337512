"""Tasks for the Today page about lay-ups."""

from collections.abc import Iterator

from qms.core.roles import STAFF
from qms.core.text import _, abbreviated_list
from qms.gate.agenda import Task, Urgency
from qms.storage.read import ReadTransaction
from qms.subjects.laminating.services import waiting_for


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    if hulls := [state.key for state in waiting_for(tx, "layup", "climate")]:
        yield Task(Urgency.OPEN, _("Being laid up or curing: {hulls}", hulls=abbreviated_list(hulls)), "/layup", STAFF)
