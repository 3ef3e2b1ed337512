"""Checks the chain, that the tables agree with it, and that all that is derived follows from the tables."""

from collections.abc import Iterator

from qms.yard.reader import Reader
from qms.yard.verifying.derived import derived_tables
from qms.yard.verifying.recorded import ledger_and_tables
from qms.yard.verifying.sharing import UNREADABLE, WHOLE, Share
from qms.yard.verifying.unreadable import unreadable_rows

__all__ = ["Share", "faults", "ledger_and_tables"]


def faults(book: Reader, share: Share = WHOLE) -> Iterator[str]:
    """Names each place that is wrong. What is derived rests on the tables, so it counts only when those are sound."""
    sound = True
    try:
        for fault in ledger_and_tables(book, share):
            sound = False
            yield fault
        if sound:
            yield from derived_tables(book, share)
    except UNREADABLE as error:
        yield f"the check met a value that cannot be read: {error!r}"
        yield from unreadable_rows(book)
