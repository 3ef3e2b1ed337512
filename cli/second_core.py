"""Shares the check of a large yard with a second process."""

import gc
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

from qms.ledger.append import head
from qms.ledger.pack_check import MOST_FAULTS
from qms.yard.reader import Reader
from qms.yard.verifying import Stage, derived_of_hulls, derived_of_others, guarded
from seeds.yards import open_yard

WORTH_IT = 30_000
"""The entries from which a second process saves more time than it takes to start."""
_FIRST = (False, False, True)
"""The first process has the ledger to check too, so it takes one chunk of hulls in three."""


def _second_share(folder: Path, url: str | None, collector: tuple[int, int, int]) -> tuple[int, list[str]]:
    gc.set_threshold(*collector)
    with closing(open_yard(folder, url=url)) as yard, yard.read() as book:
        found = guarded(partial(derived_of_hulls, turns=[not turn for turn in _FIRST]), book)
        return head(book.connection)[0], list(islice(found, MOST_FAULTS))


@contextmanager
def derived_meanwhile(folder: Path, url: str | None, entries: int) -> Iterator[Stage | None]:
    if entries < WORTH_IT:
        yield None
        return
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pending = pool.submit(_second_share, folder, url, gc.get_threshold())

        def stage(book: Reader) -> Iterator[str]:
            yield from derived_of_hulls(book, _FIRST)
            yield from derived_of_others(book)
            seen, found = pending.result()
            # After a write in between, the two processes' chunks no longer line up.
            yield from found if seen == entries else derived_of_hulls(book, [not turn for turn in _FIRST])

        yield stage
