"""The ledger's table, and how each entry is hashed."""

import hashlib
import json
from datetime import UTC, date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any

import orjson
import sqlalchemy as sa
from sqlmodel import Field

from qms.core.text import plain
from qms.rows import Row

GENESIS = "0" * 64
_SORTED = orjson.OPT_SORT_KEYS | orjson.OPT_PASSTHROUGH_DATETIME


class Action(StrEnum):
    ADD = "add"
    FILL = "fill"
    CORRECT = "correct"
    VOID = "void"


class Entry(Row, table=True):
    """Each hashed column stores exactly the text that was hashed."""

    __tablename__ = "ledger"
    __table_args__ = (
        sa.Index("ix_ledger_record", "kind", "key", "number"),
        sa.Index("ix_ledger_action", "action", "kind", "number"),
    )

    number: int = Field(primary_key=True, sa_column_kwargs={"autoincrement": False})
    at: str
    who: str
    action: str
    kind: str
    key: str
    version: int
    reason: str
    content: str
    content_hash: str
    hash: str


def stamp(moment: datetime) -> str:
    """A time as the ledger writes it, which sorts as text."""
    utc = moment.astimezone(UTC)
    return f"{utc.date().isoformat()}T{utc.time().isoformat('seconds')}Z"


def _plain_json(value: object) -> str:
    if isinstance(value, Decimal):
        return plain(value)
    if isinstance(value, datetime):
        return stamp(value)
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no canonical form")


def canonical(value: object) -> str:
    """JSON with sorted keys, no spaces, and no escapes but those that JSON needs."""
    try:
        return orjson.dumps(value, _plain_json, _SORTED).decode()
    except orjson.JSONEncodeError:
        # A slower way to the same text, for values that orjson refuses, such as a lone surrogate or a huge integer.
        return json.dumps(value, ensure_ascii=False, sort_keys=True, separators=(",", ":"), default=_plain_json)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def chained(header: tuple[Any, ...], content_hash: str, previous: str) -> str:
    """The text whose SHA-256 is an entry's hash. `header` is as `header_of` gives it."""
    return canonical([*header, content_hash, previous])


def header_of(entry: Entry) -> tuple[Any, ...]:
    return entry.number, entry.at, entry.who, entry.action, entry.kind, entry.key, entry.version, entry.reason
