"""Finds the rows whose unreadable values stopped the check. This is slow, so it runs only after such an error."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from qms.admin.verify.shares import UNREADABLE
from qms.gate.records.releases import Recall
from qms.ledger.entries import Entry
from qms.rows import table_of
from qms.storage.derived import Finding, HullState, Link, Spelling, Tally
from qms.storage.kinds import kinds
from qms.storage.read import ReadTransaction


def unreadable_rows(tx: ReadTransaction) -> Iterator[str]:
    dialect = tx.connection.dialect
    models: list[Any] = [
        Entry,
        *(kind.model for kind in kinds().values()),
        HullState,
        Finding,
        Link,
        Recall,
        Spelling,
        Tally,
    ]
    for model in models:
        table = table_of(model)
        readers = {column.name: column.type.dialect_impl(dialect).result_processor(dialect, None) for column in table.c}
        as_stored: Any = sa.select(*(sa.column(name) for name in readers)).select_from(table)
        for row in tx.streamed(as_stored):
            values = dict(zip(readers, row, strict=True))
            if names := [name for name, value in values.items() if not _readable(readers[name], value)]:
                key = " ".join(str(values[column.name]) for column in table.primary_key)
                yield f"table {table.name}, row {key}: {', '.join(names)} holds a value that cannot be read"


def _readable(read: Any, value: object) -> bool:
    try:
        if read:
            read(value)
    except UNREADABLE:
        return False
    return not isinstance(value, bytes)
