from collections.abc import Iterator

from qms.records.roles import STAFF
from qms.text import _, some
from qms.yard.agenda import Task, Urgency
from qms.yard.layup_proposals import waiting_for
from qms.yard.reader import Reader


def tasks(book: Reader) -> Iterator[Task]:
    if hulls := [state.key for state in waiting_for(book, "layup", "climate")]:
        yield Task(Urgency.OPEN, _("Being laid up or curing: {hulls}", hulls=some(hulls)), "/layup", STAFF)
