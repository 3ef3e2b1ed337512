"""A backup is one SQLite file, whichever database it was taken from."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from migrations import runner
from migrations.copying import copy_yard
from qms.core.errors import Refused
from qms.core.text import _
from qms.storage import database, sqlite
from qms.storage.errors import DAMAGED, Unavailable


@contextmanager
def drafted(engine: sa.Engine, target: Path) -> Iterator[Path]:
    """Copies the yard to a temporary file next to the target. The caller checks that file, then calls `keep`."""
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        draft.touch(mode=0o600, exist_ok=False)
    except OSError as error:
        raise Refused(_("{name} cannot be written: {cause}", name=target, cause=error.strerror)) from None
    try:
        with database.snapshot(engine) as source:
            (_copy_pages if engine.dialect.name == "sqlite" else _copy_rows)(source, draft)
        yield draft
    except sqlite3.Error as error:
        raise sqlite.outage(error) or error from None
    finally:
        for ending in ("", "-journal", "-wal", "-shm"):
            Path(f"{draft}{ending}").unlink(missing_ok=True)


def keep(draft: Path, target: Path) -> None:
    """Renames the draft to the target.

    SQLite has synced the file, but the folder must also be synced to keep the name.
    """
    draft.replace(target)
    if os.name == "posix":
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def opened(file: Path) -> Iterator[sa.Connection]:
    """Opens a backup read-only, after SQLite's integrity check has passed."""
    if not file.is_file():
        raise Refused(_("There is no file {name}", name=file))
    not_a_backup = Refused(_("{name} is not a Hullbook backup, or is damaged or cut short", name=file.name))
    # With four slashes, a Windows share's name is read as part of the path.
    address = file.absolute().as_uri().replace("file://", "file:////" if file.drive[:2] == "\\\\" else "file://", 1)
    try:
        with _engine(f"{address}?mode=ro", uri=True).connect() as connection:
            sound = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar() == "ok"
            if not sound or not runner.stored_revisions(connection):
                raise not_a_backup
            connection.exec_driver_sql("BEGIN")
            yield connection
    except Unavailable as error:
        raise not_a_backup if error.message is DAMAGED else error from None


def _engine(address: str, uri: bool = False) -> sa.Engine:
    engine = sa.create_engine(
        "sqlite://", creator=lambda: sqlite3.connect(address, uri=uri, isolation_level=None), poolclass=sa.NullPool
    )
    sa.event.listen(engine, "handle_error", sqlite.explain)
    return engine


def _copy_pages(source: sa.Connection, draft: Path) -> None:
    driver: Any = source.connection.driver_connection
    with closing(sqlite3.connect(draft)) as copy:
        driver.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")


def _copy_rows(source: sa.Connection, draft: Path) -> None:
    with _engine(str(draft)).connect() as copy:
        copy.exec_driver_sql("BEGIN")
        copy_yard(source, copy)
        copy.commit()
