"""A closed nonconformity keeps the corrective actions that it was closed on."""

from collections.abc import Iterator, Sequence

from qms.errors import Problem
from qms.records.corrective_actions import CorrectiveAction
from qms.records.nonconformities import Nonconformity
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Change, versions
from qms.yard.guarding import guard


@guard(CorrectiveAction)
def only_while_open(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for row in book.among(Nonconformity, "key", (action.nonconformity for action in versions(changes))):
        if row.closed_at:
            yield Problem(_("{number} is closed. Reopen it first", number=row.key), "nonconformity")
