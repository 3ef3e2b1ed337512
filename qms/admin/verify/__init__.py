"""Verifies the hash chain, the tables against the ledger, and the derived data against the tables."""

from collections.abc import Iterator

from qms.admin.verify.derived import derived_tables
from qms.admin.verify.recorded import ledger_and_tables
from qms.admin.verify.shares import UNREADABLE, WHOLE, Share
from qms.admin.verify.unreadable import unreadable_rows
from qms.storage.read import ReadTransaction

__all__ = ["Share", "faults", "ledger_and_tables"]


def faults(tx: ReadTransaction, share: Share = WHOLE) -> Iterator[str]:
    """Yields a message for each fault. Derived data is checked only if the ledger and the tables are sound."""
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
