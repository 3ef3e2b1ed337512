"""Atomic writing of files, and file names that are valid on every system."""

import re
import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qms.core.errors import Refused
from qms.core.text import _
from qms.storage.database import FILE_NAME


@contextmanager
def saved_whole(target: Path) -> Iterator[Path]:
    """Yield a temporary path to write to. It replaces `target` if the block ends without an error."""
    if not target.parent.is_dir():
        raise Refused(_("There is no folder {folder} to write {name} in", folder=target.parent, name=target.name))
    if target.name.lower().startswith(FILE_NAME) or (target.exists() and not target.is_file()):
        raise Refused(_("{name} cannot be written over. Choose another name", name=target))
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def portable(name: str) -> str:
    """Return a file name that every system unpacks in the same way. The records keep the original name."""
    unaccented = "".join(char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char))
    return re.sub(r"[^A-Za-z0-9._-]+", "_", unaccented)[-80:].rstrip(".") or "_"
