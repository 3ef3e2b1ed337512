"""What a QA manager or an administrator has to look at before the records can be trusted again."""

from collections.abc import Iterator

from qms.paths import to_segment
from qms.records.kinds import kinds
from qms.records.roles import ADMIN, QA
from qms.text import _
from qms.yard import twins
from qms.yard.agenda import Part, Task, Urgency
from qms.yard.clock import setback
from qms.yard.reach import waiting_reviews
from qms.yard.reader import Reader

_NAMED = 3


def tasks(book: Reader) -> Iterator[Task]:
    if waiting := waiting_reviews(book):
        parts = tuple(
            Part(_("{kind} {key}", kind=kind.singular, key=kind.caption(row.record)), f"/reviews/{to_segment(row.key)}")
            for row in waiting[:_NAMED]
            for kind in [kinds()[row.record_kind]]
        )
        yield Task(
            Urgency.HOLD, _("Corrections that wait for review: {count}", count=len(waiting)), "/reviews", parts=parts
        )
    if setback(book):
        yield Task(Urgency.OVERDUE, _("The server's clock has gone backwards. Check it"), "/clock", ADMIN)
    if alike := twins.still_there(book):
        yield Task(Urgency.OPEN, _("Codes that look alike: {count}", count=len(alike)), "/look-alikes", QA)
