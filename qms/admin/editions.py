"""Tracks which edition of Hullbook last judged a yard, to notice an upgrade and to refuse a downgrade."""

import hashlib
import re
from functools import cache
from pathlib import Path

import sqlalchemy as sa

from migrations import runner
from qms.core.errors import HullbookError
from qms.core.text import _
from qms.storage.notes import EDITION, VERSION, note, set_note

_ROOT = Path(__file__).parents[2]
# Every layer that findings depend on. Whole folders are listed, so that code which moves is still hashed.
_JUDGING = (
    *(f"qms/{layer}/**/*.py" for layer in ("core", "ledger", "storage", "register", "gate", "subjects")),
    "qms/rows.py",
    "qms/admin/*.py",
    "sampling/*.py",
    "seeds/rulebooks/*.toml",
)


@cache
def edition() -> str:
    """A hash of all the code and rulebooks that findings depend on.

    Nobody has to remember to raise a version number.
    """
    digest = hashlib.sha256()
    for name in sorted(path.as_posix() for pattern in _JUDGING for path in _ROOT.glob(pattern)):
        digest.update(Path(name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def version() -> str:
    from importlib import metadata

    return metadata.version("hullbook")


def mark_current(connection: sa.Connection) -> None:
    set_note(connection, EDITION, edition())
    set_note(connection, VERSION, version())


def is_current(connection: sa.Connection) -> bool:
    """Whether this edition wrote the database. Raises an error if a newer Hullbook wrote it."""
    stored, known = runner.stored_revisions(connection), runner.known_revisions()
    if stored <= known:
        if stored == {max(known)} and note(connection, EDITION) == edition():
            return True
        if _rank(note(connection, VERSION) or "") <= _rank(version()):
            return False
    raise HullbookError(_("This yard was written by a newer Hullbook. Upgrade Hullbook to open it"))


def _rank(number: str) -> list[int]:
    return [int(part) for part in re.findall("[0-9]+", number)[:3]]
