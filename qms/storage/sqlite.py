"""A yard in a SQLite file."""

import sqlite3
import time
from pathlib import Path
from typing import Any

import orjson
import sqlalchemy as sa

from qms.storage.errors import BUSY, DAMAGED, FULL, LOST, Unavailable

_WAIT_MS, _POLL_MS = 30_000, 15
_TROUBLES = {
    sqlite3.SQLITE_BUSY: BUSY,
    sqlite3.SQLITE_FULL: FULL,
    sqlite3.SQLITE_IOERR: FULL,
    sqlite3.SQLITE_READONLY: FULL,
    sqlite3.SQLITE_CANTOPEN: LOST,
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_NOTADB: DAMAGED,
}


def connect(url: sa.URL) -> sa.Engine:
    path = Path(url.database or "")
    waiting = {"timeout": _WAIT_MS / 1000}
    engine = sa.create_engine(url, connect_args=waiting, pool_size=8, max_overflow=-1, json_deserializer=orjson.loads)

    @sa.event.listens_for(engine, "do_connect")
    def find(_dialect: object, record: Any, *_arguments: object) -> None:
        # SQLite would silently create an empty database if the file is gone.
        record.info["file"] = _identity(path)
        if record.info["file"] is None:
            raise Unavailable(LOST, path)

    @sa.event.listens_for(engine, "connect")
    def prepare(connection: Any, _record: object) -> None:
        # The driver would otherwise begin transactions late, and on its own terms.
        connection.isolation_level = None
        connection.execute("PRAGMA journal_mode=WAL")
        connection.execute("PRAGMA synchronous=FULL")
        connection.execute("PRAGMA cache_size=-32000")

    # An open connection would keep committing to a file that was deleted or replaced.
    @sa.event.listens_for(engine, "checkout")
    def reopen_if_moved(_connection: object, record: Any, _proxy: object) -> None:
        if record.info["file"] != _identity(path):
            raise sa.exc.InvalidatePoolError

    @sa.event.listens_for(engine, "commit")
    def refuse_if_moved(connection: sa.Connection) -> None:
        if connection.info["file"] != _identity(path):
            raise Unavailable(LOST, path)

    sa.event.listen(engine, "handle_error", explain)
    return engine


def lock(connection: sa.Connection, patience_s: float) -> None:
    """Takes the write lock by polling often.

    SQLite alone slows to ten tries a second, so a busy writer could starve us.
    """
    driver: Any = connection.connection.driver_connection
    deadline = time.monotonic() + patience_s
    driver.execute(f"PRAGMA busy_timeout={_POLL_MS}")
    try:
        while True:
            try:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                return
            except Unavailable as error:
                if error.message is not BUSY or time.monotonic() >= deadline:
                    raise
    finally:
        driver.execute(f"PRAGMA busy_timeout={_WAIT_MS}")


def outage(error: BaseException) -> Unavailable | None:
    # The low byte of an extended result code is its primary code.
    message = _TROUBLES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
    return Unavailable(message, "" if message is BUSY else error) if message else None


def explain(context: sa.engine.ExceptionContext) -> None:
    if found := outage(context.original_exception):
        raise found


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
