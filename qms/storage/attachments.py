"""Files kept as evidence. They live in the database, by hash, so that one backup holds everything."""

import hashlib
import re

from sqlmodel import Field

from qms.core.errors import Refused
from qms.core.roles import NOBODY
from qms.core.text import _
from qms.rows import Row, table_of
from qms.storage import fields as f
from qms.storage.kinds import Record, join_key, kind
from qms.storage.notes import note, set_note
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction

MAX_BYTES = 50 * 1024 * 1024


@kind("attachments", _("File"), _("Files"), listed=("name", "size"), writers=NOBODY, voidable=False)
class Attachment(Record, table=True):
    sha256: str = f.key(_("SHA-256"))
    name: str = f.code(_("File name"), required=True)
    size: int = f.whole(_("Size"), "bytes", required=True)


class Blob(Row, table=True):
    __tablename__ = "attachment_blob"

    sha256: str = Field(primary_key=True)
    content: bytes


@kind("file-names", _("File's name"), _("Files' names"), listed=("record", "name"), writers=NOBODY, voidable=False)
class FileName(Record, table=True):
    """The name of a file on one record, if the same bytes were first uploaded under another name."""

    __tablename__ = "file_name"

    record_kind: str = f.code(_("Kind of record"), key=True, required=True)
    record: str = f.prose(_("Record"), key=True, required=True)
    file: str = f.file(_("File"), key=True, required=True)
    name: str = f.code(_("File name"), required=True)


def attach(tx: WriteTransaction, name: str, content: bytes) -> str:
    """Stores a file unless it is already stored. Returns the hash that a record's file field holds."""
    if not content:
        raise Refused(_("The file {name} is empty", name=name))
    if len(content) > MAX_BYTES:
        raise Refused(_("The file {name} is larger than {most} MB", name=name, most=MAX_BYTES // 1024**2))
    digest = hashlib.sha256(content).hexdigest()
    own_name = " ".join("".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))[-150:].split()) or "file"
    if tx.get(Attachment, digest) is None:
        tx.put(Attachment, sha256=digest, name=own_name, size=len(content))
        tx.connection.execute(table_of(Blob).insert(), {"sha256": digest, "content": content})
    else:
        # The record that refers to the file is saved later. Keep the name in a note until `keep_names` runs.
        set_note(tx.connection, _upload_note(tx, digest), own_name)
    return digest


def _upload_note(tx: WriteTransaction, digest: str) -> str:
    return f"upload:{digest}:{tx.actor.name}"


def uploaded_name(tx: WriteTransaction, digest: str) -> str:
    """The name under which the author last uploaded the file."""
    return note(tx.connection, _upload_note(tx, digest)) or tx.get_or_raise(Attachment, digest).name


def keep_names(tx: WriteTransaction) -> None:
    """Records the name of each newly attached file, if that differs from the name of its first upload."""
    attached, tx.journal.files = tx.journal.files, []
    names = {digest: uploaded_name(tx, digest) for digest in {digest for *_record, digest in attached}}
    rows = [
        {"record_kind": kind_name, "record": key, "file": digest, "name": names[digest]}
        for kind_name, key, digest in attached
        if names[digest] != tx.get_or_raise(Attachment, digest).name
    ]
    if rows:
        tx.put_many(FileName, rows, "Uploaded again")


def name_of(tx: ReadTransaction, digest: str, record: tuple[str, str] | None = None) -> str:
    """A file's name, as it was uploaded to that record."""
    own = tx.get(FileName, join_key(*record, digest)) if record else None
    return (own or tx.get_or_raise(Attachment, digest)).name


def content_of(tx: ReadTransaction, digest: str) -> bytes:
    return tx.where_in(Blob, "sha256", [tx.get_or_raise(Attachment, digest).sha256])[0].content
