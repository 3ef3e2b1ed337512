"""Checks the chain, that the tables agree with it, and that all that is derived follows from the tables."""

from collections.abc import Iterator

from qms.admin.verify.derived import derived_tables
from qms.admin.verify.recorded import ledger_and_tables
from qms.admin.verify.shares import UNREADABLE, WHOLE, Share
from qms.admin.verify.unreadable import unreadable_rows
from qms.storage.read import ReadTransaction

__all__ = ["Share", "faults", "ledger_and_tables"]


def faults(tx: ReadTransaction, share: Share = WHOLE) -> Iterator[str]:
    """Names each place that is wrong. What is derived rests on the tables, so it counts only when those are sound."""
    sound = True
    try:
        for fault in ledger_and_tables(tx, share):
            sound = False
            yield fault
        if sound:
            yield from derived_tables(tx, share)
    except UNREADABLE as error:
        yield f"the check met a value that cannot be read: {error!r}"
        yield from unreadable_rows(tx)
