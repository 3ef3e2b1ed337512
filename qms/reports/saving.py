"""A file that appears whole or not at all."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qms.errors import Refused
from qms.text import _
from qms.yard.database import FILE_NAME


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
