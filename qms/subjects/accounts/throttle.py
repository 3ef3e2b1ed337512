"""Slows down password guessing. Each server process counts in its own memory, so a try needs no write lock."""

import threading
from collections import OrderedDict
from datetime import datetime, timedelta
from math import ceil
from weakref import WeakKeyDictionary

import sqlalchemy as sa

from qms.core.errors import Refused
from qms.core.text import _
from qms.storage.read import ReadTransaction

FREE_TRIES = 5
_FIRST_WAIT, _LONGEST_WAIT = timedelta(seconds=30), timedelta(minutes=15)
_MOST_NAMES = 100_000
_tries: WeakKeyDictionary[sa.Engine, OrderedDict[str, tuple[int, datetime]]] = WeakKeyDictionary()
_lock = threading.Lock()


def count_try(tx: ReadTransaction, username: str) -> None:
    """Counts a try as wrong until `forgive` is called, so that parallel tries all count."""
    with _lock:
        tries = _tries.setdefault(tx.connection.engine, OrderedDict())
        count, last = tries.get(username, (0, tx.now))
        if count >= FREE_TRIES:
            left = last + min(_FIRST_WAIT * 2 ** min(count - FREE_TRIES, 10), _LONGEST_WAIT) - tx.now
            if left > timedelta():
                message = _(
                    "Too many wrong passwords. Try again in {seconds} seconds", seconds=ceil(left.total_seconds())
                )
                raise Refused(message, "password")
        tries[username] = count + 1, tx.now
        tries.move_to_end(username)
        if len(tries) > _MOST_NAMES:
            tries.popitem(last=False)


def forgive(tx: ReadTransaction, username: str) -> None:
    with _lock:
        _tries[tx.connection.engine].pop(username, None)
