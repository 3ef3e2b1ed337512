"""Where a yard lives: in a folder, or in the PostgreSQL database at a URL."""

import secrets
from contextlib import suppress
from pathlib import Path

import sqlalchemy as sa

from qms.core.errors import HullbookError
from qms.core.text import _
from qms.storage import database

SIDE_FILES = ("-wal", "-shm", "-journal")


def claim(folder: Path, url: str | None) -> sa.Engine:
    """Prepares the location for a new yard. An existing yard is left untouched."""
    file = folder / database.FILE_NAME
    if not url and not file.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # The side files of a lost database may hold its last records. Keep them, but out of the new database's way.
        for side in (Path(f"{file}{ending}") for ending in SIDE_FILES):
            with suppress(FileNotFoundError):
                side.rename(f"{side}.left-{secrets.token_hex(4)}")
        file.touch(mode=0o600)
    return connect(folder, url)


def connect(folder: Path, url: str | None) -> sa.Engine:
    if url:
        return database.connect(_postgresql(url))
    # The database holds secrets, and a copy made by hand may have lost its file permissions.
    for ending in ("", *SIDE_FILES):
        file = folder / f"{database.FILE_NAME}{ending}"
        with suppress(OSError):
            if file.stat().st_mode & 0o077:
                file.chmod(file.stat().st_mode & 0o700)
    return database.connect(database.sqlite_url(folder))


def _postgresql(url: str) -> sa.URL:
    with suppress(sa.exc.ArgumentError, ValueError):
        if (parsed := sa.make_url(url)).get_backend_name() in ("postgresql", "postgres"):
            return parsed
    # The message leaves out the URL, which may contain a password.
    raise HullbookError(_("HULLBOOK_DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/DATABASE"))
