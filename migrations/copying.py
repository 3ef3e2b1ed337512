"""Copies a whole yard between databases, SQLite or PostgreSQL, at any schema revision."""

from typing import Any

import sqlalchemy as sa
from sqlmodel import SQLModel

from migrations import runner

_ROWS = 2000


def copy_yard(source: sa.Connection, target: sa.Connection) -> None:
    """The target must be empty. The migrations create its schema, so only rows are copied."""
    (revision,) = runner.stored_revisions(source)
    others = {"alembic_version", *sa.inspect(target).get_table_names()}
    runner.upgrade(target, revision)
    tables = SQLModel.metadata if revision == max(runner.known_revisions()) else _reflected(target)
    for table in tables.tables.values():
        if table.name not in others:
            _copy_rows(table, source, target)


def _reflected(connection: sa.Connection) -> sa.MetaData:
    """Read an older schema from the database, since the models describe only the newest."""
    found = sa.MetaData()

    @sa.event.listens_for(found, "column_reflect")
    def use_generic_type(_inspector: object, _table: object, column: dict[str, Any]) -> None:
        kind = column["type"]
        column["type"] = sa.JSON(none_as_null=True) if isinstance(kind, sa.JSON) else kind.as_generic()

    found.reflect(connection)
    return found


def _copy_rows(table: sa.Table, source: sa.Connection, target: sa.Connection) -> None:
    holds_files = any(isinstance(column.type, sa.LargeBinary) for column in table.columns)
    rows = source.execute(table.select().execution_options(yield_per=1 if holds_files else _ROWS))
    for part in rows.mappings().partitions():
        target.execute(table.insert(), [dict(row) for row in part])
