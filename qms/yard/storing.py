"""Writes changed rows to a table in bulk."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlmodel import SQLModel

from qms.records.kinds import as_dict, table_of
from qms.yard.changes import Change
from qms.yard.reader import Reader


def store(book: Reader, model: type[SQLModel], changes: Sequence[Change]) -> None:
    """Applies changes in which each row appears once."""
    table = table_of(model)
    identity = table.primary_key.columns.keys()
    gone: list[dict[str, Any]] = [{n: getattr(c.old, n) for n in identity} for c in changes if c.old is not None]
    if gone:
        book.connection.execute(table.delete().where(*(table.c[n] == sa.bindparam(n) for n in identity)), gone)
    if rows := [as_dict(change.new) for change in changes if change.new is not None]:
        book.connection.execute(table.insert(), rows)
    book.forget(model)


def differences(stored: dict[Any, Any], wanted: dict[Any, Any]) -> list[Change]:
    """The changes that turn one set of rows into another."""
    changed = [Change(stored.get(key), row) for key, row in wanted.items() if stored.get(key) != row]
    return changed + [Change(row, None) for key, row in stored.items() if key not in wanted]
