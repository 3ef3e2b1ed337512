"""Files that appear whole or not at all, under names that any system takes."""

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
    """Gives a draft to write, which takes the target's place once the block has ended well."""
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
    """A name that every system unpacks alike. The records keep the true one."""
    unaccented = "".join(char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char))
    return re.sub(r"[^A-Za-z0-9._-]+", "_", unaccented)[-80:].rstrip(".") or "_"
