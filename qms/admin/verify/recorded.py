"""Checks the hash chain, and that each table holds exactly what the ledger's latest entries say."""

import hashlib
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.admin.verify.shares import UNREADABLE, WHOLE, Share
from qms.ledger import chain
from qms.ledger.entries import Action, Entry, canonical
from qms.storage import read
from qms.storage.appender import LEDGER
from qms.storage.attachments import Attachment, Blob
from qms.storage.history import row_of
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction

_NUMBER = LEDGER.c.number
_VOID = Action.VOID.value


def ledger_and_tables(tx: ReadTransaction, share: Share = WHOLE) -> Iterator[str]:
    """Reads the ledger once. Each entry is hashed and compared with its row in the same pass."""
    for after in share.of(_stretches(tx)):
        later = [] if after is None else [after < _NUMBER]
        entries = tx.find(Entry, *later, order_by=[_NUMBER], limit=read.CHUNK)
        yield from chain.faults(entries, *tx.where_in(Entry, "number", [after]))
        by_kind: dict[str, list[Entry]] = {}
        for entry in entries:
            by_kind.setdefault(entry.kind, []).append(entry)
        for name, own in by_kind.items():
            if name in kinds():
                yield from _compared(tx, kinds()[name], own)
            else:
                yield f"the ledger holds entries of an unknown kind, {name}"
    if share.number == 0:
        yield from _unrecorded(tx)
        yield from _files(tx)


def _stretches(tx: ReadTransaction) -> Iterator[int | None]:
    """Yields the number of the entry before each chunk. Counts rows, because someone may have edited the numbers."""
    last = sa.select(_NUMBER).order_by(_NUMBER).offset(read.CHUNK - 1).limit(1)
    yield None
    after = tx.scalar(last)
    while after is not None:
        yield after
        after = tx.scalar(last.where(after < _NUMBER))


def _compared(tx: ReadTransaction, kind: Kind, entries: list[Entry]) -> Iterator[str]:
    try:
        rows = {row.key: row for row in tx.where_in(kind.model, "key", [entry.key for entry in entries])}
    except UNREADABLE:
        if len(entries) == 1:
            yield f"{_location(kind, entries[0].key)}: it holds a value that cannot be read"
        else:
            yield from (fault for entry in entries for fault in _compared(tx, kind, [entry]))
        return
    unmatched = []
    for entry in entries:
        row = rows.get(entry.key)
        if entry.action == _VOID:
            if row is not None:
                unmatched.append(entry)
        elif row is None or row.entry != entry.number:
            unmatched.append(entry)
        elif entry.version != kind.version or canonical(kind.content(row)) != entry.content:
            yield from _differences(kind, row, entry)
    for entry in _latest(tx, kind, unmatched):
        yield f"{_location(kind, entry.key)}: it is missing or is not as ledger entry {entry.number} left it"


def _differences(kind: Kind, row: Any, entry: Entry) -> Iterator[str]:
    """Compares field by field, because an entry of an earlier version can have the same values in another text."""
    try:
        recorded = row_of(entry)
    except UNREADABLE:
        yield f"{_location(kind, row.key)}: ledger entry {entry.number} cannot be read"
        return
    if fields := [name for name in kind.specs if getattr(row, name) != getattr(recorded, name)]:
        yield f"{_location(kind, row.key)}: {', '.join(fields)} differs from ledger entry {entry.number}"


def _latest(tx: ReadTransaction, kind: Kind, entries: list[Entry]) -> list[Entry]:
    """Keeps each entry that is the latest for its record."""
    if not entries:
        return []
    own = [LEDGER.c.kind == kind.name, LEDGER.c.key.in_({entry.key for entry in entries})]
    latest = set(tx.scalars(sa.select(sa.func.max(_NUMBER)).where(*own).group_by(LEDGER.c.key)))
    return [entry for entry in entries if entry.number in latest]


def _unrecorded(tx: ReadTransaction) -> Iterator[str]:
    for kind in kinds().values():
        recorded = sa.exists().where(LEDGER.c.kind == kind.name, LEDGER.c.key == kind.table.c.key)
        for (key,) in tx.streamed(sa.select(kind.table.c.key).where(~recorded)):
            yield f"{_location(kind, key)}: the ledger has no entry for it"


def _files(tx: ReadTransaction) -> Iterator[str]:
    for attachment in tx.stream(Attachment):
        blobs = tx.where_in(Blob, "sha256", [attachment.key])
        content = blobs[0].content if blobs else None
        if not isinstance(content, bytes) or hashlib.sha256(content).hexdigest() != attachment.key:
            yield f"table attachment_blob: the file {attachment.name} ({attachment.key}) is missing or was changed"
    strays = sa.select(col(Blob.sha256)).where(~sa.exists().where(col(Attachment.key) == Blob.sha256))
    yield from (f"table attachment_blob, row {digest}: the ledger has no entry for it" for digest in tx.scalars(strays))


def _location(kind: Kind, key: str) -> str:
    return f"table {kind.table.name}, row {key}"
