"""Connections to a yard's database, with the settings that keep a confirmed record safe."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from qms.storage import postgresql, sqlite
from qms.storage.errors import Unavailable

FILE_NAME = "hullbook.sqlite"
LOCK_WAIT_S = 600.0
"""A command waits long enough for the longest import to finish. A server waits much less, because a user is waiting."""


def sqlite_url(folder: Path) -> sa.URL:
    return sa.URL.create("sqlite", database=str(folder.resolve() / FILE_NAME))


def connect(url: sa.URL) -> sa.Engine:
    return sqlite.connect(url) if url.get_backend_name() == "sqlite" else postgresql.connect(url)


@contextmanager
def snapshot(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A connection that reads one consistent snapshot and does not block writers."""
    with engine.connect() as connection:
        if engine.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


@contextmanager
def exclusive(engine: sa.Engine, patience_s: float = LOCK_WAIT_S) -> Iterator[sa.Connection]:
    """A connection that holds the yard's one write lock. It rolls back unless the caller commits."""
    with engine.connect() as connection:
        (sqlite.lock if engine.dialect.name == "sqlite" else postgresql.lock)(connection, patience_s)
        try:
            yield connection
        except Unavailable:
            # Nothing rolls back after a failed commit, so the pool would keep a connection that still holds the lock.
            connection.invalidate()
            raise
