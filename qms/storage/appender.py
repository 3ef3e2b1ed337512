"""Appends entries to the ledger. The caller holds the write lock, so the hash chain cannot fork."""

from datetime import datetime
from typing import Any

import sqlalchemy as sa

from qms.ledger.entries import GENESIS, Action, Entry, canonical, chained, sha256, stamp
from qms.rows import table_of
from qms.storage.kinds import Kind, Record
from qms.storage.plain_sql import plain_sql

LEDGER = table_of(Entry)
_HEAD = sa.select(LEDGER.c.number, LEDGER.c.hash).order_by(LEDGER.c.number.desc()).limit(1)


def head(connection: sa.Connection) -> tuple[int, str]:
    """The ledger's length, and the hash of its last entry."""
    last = connection.execute(_HEAD).first()
    return (0, GENESIS) if last is None else (last.number, last.hash)


class Appender:
    def __init__(self, connection: sa.Connection, now: datetime) -> None:
        self._connection, self._at = connection, stamp(now)
        self.length, self._hash = head(connection)
        self._pending: list[tuple[Any, ...]] = []

    def append(self, who: str, action: Action, kind: Kind, row: Record, reason: str = "") -> None:
        self.length += 1
        header = (self.length, self._at, who, action.value, kind.name, row.key, kind.version, reason)
        content = canonical(kind.content(row))
        content_hash = sha256(content)
        self._hash = sha256(chained(header, content_hash, self._hash))
        self._pending.append((*header, content, content_hash, self._hash))

    def flush(self) -> None:
        plain_sql(Entry, self._connection.dialect).insert(self._connection, self._pending)
        self._pending = []
