"""Connections to a yard's database, with the settings that keep a confirmed record safe."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

FILE_NAME = "hullbook.sqlite"
LOCK_WAIT_S = 60
_LEDGER_LOCK = 0x48554C4C


def sqlite_url(folder: Path) -> sa.URL:
    return sa.URL.create("sqlite", database=str(folder.resolve() / FILE_NAME))


def connect(url: sa.URL) -> sa.Engine:
    if url.get_backend_name() != "sqlite":
        return sa.create_engine(url.set(drivername="postgresql+psycopg"), pool_pre_ping=True, max_overflow=20)
    engine = sa.create_engine(url, connect_args={"timeout": LOCK_WAIT_S}, pool_size=8, max_overflow=-1)

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: Any, _record: object) -> None:
        # The driver would otherwise begin transactions late, and on its own terms.
        connection.isolation_level = None
        connection.execute("PRAGMA journal_mode=WAL")
        connection.execute("PRAGMA synchronous=FULL")

    return engine


@contextmanager
def snapshot(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A connection that sees one state of the yard and holds up no writer."""
    with engine.connect() as connection:
        if engine.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN")
        else:
            connection.execution_options(isolation_level="REPEATABLE READ")
        yield connection


@contextmanager
def exclusive(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A connection that holds the yard's one write lock. It rolls back unless the caller commits."""
    with engine.connect() as connection:
        if engine.dialect.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_LEDGER_LOCK)))
        yield connection
