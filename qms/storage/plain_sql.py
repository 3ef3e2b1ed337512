"""The few statements that carry nearly all reading and writing, sent as plain SQL.

SQLAlchemy's work for each statement and each row costs several times the database's. Values are converted a
column at a time, by the column's own type or, for the commonest, by a shortcut with the same result.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import Any

import sqlalchemy as sa
from sqlmodel.sql.sqltypes import UTCDateTime

from qms.core.text import plain
from qms.rows import Row, row_maker, table_of
from qms.storage.columns import Exact

Processor = Callable[[Any], Any] | None


def _processed(rows: Sequence[Sequence[Any]], processors: Sequence[Processor]) -> Iterable[Sequence[Any]]:
    if not (rows and any(processors)):
        return rows
    columns = (
        column if process is None else [None if value is None else process(value) for value in column]
        for process, column in zip(processors, zip(*rows, strict=True), strict=True)
    )
    return zip(*columns, strict=True)


def _stored_time(moment: datetime) -> str:
    # Formatting the date and the time separately is faster than formatting a datetime that has a zone.
    utc = moment.astimezone(UTC)
    return f"{utc.date().isoformat()} {utc.time().isoformat('microseconds')}"


def _utc(stored: str) -> datetime:
    return datetime.fromisoformat(stored + "Z")


class PlainSql:
    def __init__(self, model: type[Row], dialect: sa.Dialect) -> None:
        table, quote = table_of(model), dialect.identifier_preparer.quote
        types = {column.name: column.type.dialect_impl(dialect) for column in table.columns}
        self._mark = "?" if dialect.paramstyle == "qmark" else "%s"
        self._table, self._names = quote(table.name), {name: quote(name) for name in types}
        self._binds: dict[str, Processor] = {name: each.bind_processor(dialect) for name, each in types.items()}
        results: dict[str, Processor] = {name: each.result_processor(dialect, None) for name, each in types.items()}
        for name, each in types.items():
            if isinstance(each, Exact):
                self._binds[name], results[name] = plain, Decimal
            elif isinstance(each, UTCDateTime) and dialect.name == "sqlite":
                self._binds[name], results[name] = _stored_time, _utc
            elif isinstance(each, sa.Date) and dialect.name == "sqlite":
                self._binds[name], results[name] = date.isoformat, date.fromisoformat
        self._results, self._row = results, row_maker(model)
        self.fields, self.identity = list(types), table.primary_key.columns.keys()

    def select(self, connection: sa.Connection, column: str, values: Sequence[Any], equal: dict[str, Any]) -> list[Any]:
        return list(map(self._row, self.pick(connection, self.fields, column, values, equal)))

    def pick(
        self, connection: sa.Connection, names: Sequence[str], column: str, values: Sequence[Any], equal: dict[str, Any]
    ) -> Iterable[Sequence[Any]]:
        in_clause = f"{self._names[column]} IN ({', '.join([self._mark] * len(values))})"
        where = " AND ".join([in_clause, *self._equal(equal)])
        bind = self._binds[column]
        fixed = [process(value) if (process := self._binds[name]) else value for name, value in equal.items()]
        sql = f"SELECT {self._listed(names)} FROM {self._table} WHERE {where}"
        rows = connection.exec_driver_sql(sql, (*(map(bind, values) if bind else values), *fixed)).all()
        return _processed(rows, [self._results[name] for name in names])

    def insert(self, connection: sa.Connection, rows: Sequence[Sequence[Any]]) -> None:
        marks = ", ".join([self._mark] * len(self.fields))
        sql = f"INSERT INTO {self._table} ({self._listed(self.fields)}) VALUES ({marks})"
        self._many(connection, sql, self.fields, rows)

    def update(self, connection: sa.Connection, names: Sequence[str], rows: Sequence[Any]) -> None:
        sql = (
            f"UPDATE {self._table} SET {', '.join(self._equal(names))} WHERE {' AND '.join(self._equal(self.identity))}"
        )
        sent = [*names, *self.identity]
        self._many(connection, sql, sent, list(map(attrgetter(*sent), rows)))

    def delete(self, connection: sa.Connection, rows: Sequence[Any]) -> None:
        sql = f"DELETE FROM {self._table} WHERE {' AND '.join(self._equal(self.identity))}"
        self._many(
            connection, sql, self.identity, [tuple(getattr(row, name) for name in self.identity) for row in rows]
        )

    def _listed(self, names: Iterable[str]) -> str:
        return ", ".join(self._names[name] for name in names)

    def _equal(self, names: Iterable[str]) -> list[str]:
        return [f"{self._names[name]} = {self._mark}" for name in names]

    def _many(self, connection: sa.Connection, sql: str, names: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        if rows:
            connection.exec_driver_sql(sql, list(_processed(rows, [self._binds[name] for name in names])))


plain_sql = lru_cache(maxsize=1024)(PlainSql)
