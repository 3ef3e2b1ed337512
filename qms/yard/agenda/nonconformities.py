from collections.abc import Iterator

from sqlmodel import col

from qms.records.nonconformities import Nonconformity
from qms.text import _
from qms.yard.agenda import Task, Urgency
from qms.yard.reader import Reader


def tasks(book: Reader) -> Iterator[Task]:
    if count := book.count(Nonconformity, col(Nonconformity.closed_at).is_(None)):
        yield Task(Urgency.HOLD, _("Open nonconformities: {count}", count=count), "/records/nonconformities")
