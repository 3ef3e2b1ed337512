"""A signature carries its time, so none is made while the clock is known to be wrong."""

from collections.abc import Iterator, Sequence

from qms.errors import Problem
from qms.records.kinds import kinds
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.clock import complaint
from qms.yard.guarding import guard


@guard(*(kind.model for kind in kinds().values() if kind.signed))
def signed_at_the_right_time(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    if any(change.old is None for change in changes) and (said := complaint(book)):
        yield Problem(said)
