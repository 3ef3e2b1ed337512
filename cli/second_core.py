"""Shares the check of a large yard with a second process."""

import gc
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path

from qms.admin.verify import faults
from qms.admin.verify.shares import Share
from qms.admin.yards import open_yard
from qms.storage.appender import head
from qms.storage.read import ReadTransaction

WORTH_IT = 30_000
"""The number of ledger entries from which a second process saves more time than it takes to start."""
_OWN, _OTHER = Share(0, 2), Share(1, 2)


def shared_faults(tx: ReadTransaction, folder: Path, url: str | None) -> Iterator[str]:
    """Yield the yard's faults. `folder` and `url` name the yard that `tx` reads.

    Two processes only test whether the yard is sound. If it is not, this process lists all faults, so that causes come
    first.
    """
    end = head(tx.connection)
    if end[0] < WORTH_IT or not _both_sound(tx, folder, url, end):
        yield from faults(tx)


def _both_sound(tx: ReadTransaction, folder: Path, url: str | None, end: tuple[int, str]) -> bool:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pending = pool.submit(_other_sound, folder, url, end, gc.get_threshold())
        return not any(faults(tx, _OWN)) and (pending.result() or not any(faults(tx, _OTHER)))


def _other_sound(folder: Path, url: str | None, end: tuple[int, str], collector: tuple[int, ...]) -> bool:
    """Check the second share. Return False if the ledger has changed, since the shares would cover different data."""
    gc.set_threshold(*collector)
    with closing(open_yard(folder, url=url)) as yard, yard.read() as tx:
        return head(tx.connection) == end and not any(faults(tx, _OTHER))
