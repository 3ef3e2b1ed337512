"""Keeps files as evidence."""

import hashlib
import re

from qms.errors import Refused
from qms.records.attachments import Attachment, Blob
from qms.records.kinds import table_of
from qms.text import _
from qms.yard.book import Book
from qms.yard.reader import Reader

MAX_BYTES = 50 * 1024 * 1024


def attach(book: Book, name: str, content: bytes) -> str:
    """Stores a file once, and gives the hash by which a record's file field names it."""
    if not content:
        raise Refused(_("The file {name} is empty", name=name))
    if len(content) > MAX_BYTES:
        raise Refused(_("The file {name} is larger than {most} MB", name=name, most=MAX_BYTES // 1024**2))
    digest = hashlib.sha256(content).hexdigest()
    if book.get(Attachment, digest) is None:
        own_name = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))[-150:].strip()
        book.put(Attachment, sha256=digest, name=own_name or "file", size=len(content))
        book.connection.execute(table_of(Blob).insert(), {"sha256": digest, "content": content})
    return digest


def content_of(book: Reader, digest: str) -> bytes:
    return book.among(Blob, "sha256", [book.need(Attachment, digest).sha256])[0].content
