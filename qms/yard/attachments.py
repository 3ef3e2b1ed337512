"""Keeps files as evidence."""

import hashlib
import re

from qms.errors import Refused
from qms.records.attachments import Attachment, Blob, FileName
from qms.records.kinds import join_key, table_of
from qms.text import _
from qms.yard.book import Book
from qms.yard.notes import note, set_note
from qms.yard.reader import Reader

MAX_BYTES = 50 * 1024 * 1024


def attach(book: Book, name: str, content: bytes) -> str:
    """Stores a file once, and gives the hash by which a record's file field names it."""
    if not content:
        raise Refused(_("The file {name} is empty", name=name))
    if len(content) > MAX_BYTES:
        raise Refused(_("The file {name} is larger than {most} MB", name=name, most=MAX_BYTES // 1024**2))
    digest = hashlib.sha256(content).hexdigest()
    own_name = " ".join("".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))[-150:].split()) or "file"
    if book.get(Attachment, digest) is None:
        book.put(Attachment, sha256=digest, name=own_name, size=len(content))
        book.connection.execute(table_of(Blob).insert(), {"sha256": digest, "content": content})
    else:
        # The record that will name the file is saved later, so the name waits for it.
        set_note(book.connection, _upload_note(book, digest), own_name)
    return digest


def _upload_note(book: Book, digest: str) -> str:
    return f"upload:{digest}:{book.actor.name}"


def uploaded_name(book: Book, digest: str) -> str:
    """The name under which the author last uploaded the file."""
    return note(book.connection, _upload_note(book, digest)) or book.need(Attachment, digest).name


def keep_names(book: Book) -> None:
    """Records the name of each file that was just attached to a record, where that differs from its first name."""
    attached, book.journal.files = book.journal.files, []
    names = {digest: uploaded_name(book, digest) for digest in {digest for *_record, digest in attached}}
    rows = [
        {"record_kind": kind_name, "record": key, "file": digest, "name": names[digest]}
        for kind_name, key, digest in attached
        if names[digest] != book.need(Attachment, digest).name
    ]
    if rows:
        book.put_many(FileName, rows, "Uploaded again")


def name_of(book: Reader, digest: str, record: tuple[str, str] | None = None) -> str:
    """A file's name, as it was uploaded to that record."""
    own = book.get(FileName, join_key(*record, digest)) if record else None
    return (own or book.need(Attachment, digest)).name


def content_of(book: Reader, digest: str) -> bytes:
    return book.among(Blob, "sha256", [book.need(Attachment, digest).sha256])[0].content
