"""Checks a large yard's derived tables in a second process, while the first checks its ledger."""

import gc
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

from qms.ledger.pack_check import MOST_FAULTS
from qms.yard.verifying import Stage, derived_tables, guarded
from seeds.yards import open_yard

WORTH_IT = 30_000
"""The entries from which a second process saves more time than it takes to start."""


def _derived_faults(folder: Path, url: str | None, collector: tuple[int, int, int]) -> list[str]:
    gc.set_threshold(*collector)
    with closing(open_yard(folder, url=url)) as yard, yard.read() as book:
        return list(islice(guarded(derived_tables, book), MOST_FAULTS))


@contextmanager
def derived_meanwhile(folder: Path, url: str | None, entries: int) -> Iterator[Stage | None]:
    if entries < WORTH_IT:
        yield None
        return
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        pending = pool.submit(_derived_faults, folder, url, gc.get_threshold())
        yield lambda _book: pending.result()
