"""Reads a yard's tables within one transaction."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import cache, cached_property
from itertools import islice
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlmodel import SQLModel

from qms.errors import NotFound
from qms.records.kinds import M, row_type, table_of
from qms.records.settings import THE_YARD, AdoptedRulebook, Settings
from qms.records.values import Calendar
from qms.rules.rulebook import RulesInForce, parse
from qms.text import _

T = TypeVar("T")
# Well under any database's limit on the parameters of one statement.
CHUNK = 2000


def chunks(items: Iterable[T], size: int = CHUNK) -> Iterator[list[T]]:
    source = iter(items)
    while chunk := list(islice(source, size)):
        yield chunk


@cache
def _lookup(model: type[SQLModel], column: str, fixed: tuple[str, ...]) -> Any:
    """Built once, since building a statement costs more than running it."""
    table = table_of(model)
    conditions = [table.c[name] == sa.bindparam(name) for name in fixed]
    return table.select().where(table.c[column].in_(sa.bindparam("among", expanding=True)), *conditions)


class Reader:
    def __init__(self, connection: sa.Connection, now: datetime) -> None:
        self.connection, self.now = connection, now
        self._whole: dict[type[SQLModel], dict[str, Any]] = {}

    def among(self, model: type[M], column: str, values: Iterable[Any], /, **equal: Any) -> list[M]:
        """The rows whose `column` holds any of `values`, however many those are."""
        statement, build = _lookup(model, column, tuple(equal)), row_type(model)._make
        wanted = dict.fromkeys(value for value in values if value is not None)
        return [
            build(row)
            for chunk in chunks(wanted)
            for row in self.connection.execute(statement, {"among": chunk, **equal}).all()
        ]

    def by_key(self, model: type[M], keys: Iterable[str | None]) -> dict[str, M]:
        return {row.key: row for row in self.among(model, "key", keys)}  # type: ignore[attr-defined]

    def grouped(self, model: type[M], column: str, values: Iterable[Any], /, **equal: Any) -> dict[Any, list[M]]:
        groups: dict[Any, list[M]] = {}
        for row in self.among(model, column, values, **equal):
            groups.setdefault(getattr(row, column), []).append(row)
        return groups

    def get(self, model: type[M], key: str | None) -> M | None:
        return next(iter(self.among(model, "key", [key])), None)

    def need(self, model: type[M], key: str) -> M:
        row = self.get(model, key)
        if row is None:
            raise NotFound(_("“{key}” is not on record", key=key))
        return row

    def every(self, model: type[M]) -> dict[str, M]:
        """A small table, whole and by key. It is read once a transaction."""
        if model not in self._whole:
            rows = self.find(model, order_by=[table_of(model).c.key])
            self._whole[model] = {row.key: row for row in rows}  # type: ignore[attr-defined]
        return self._whole[model]

    def find(
        self, model: type[M], *where: Any, order_by: Sequence[Any] = (), limit: int | None = None, offset: int = 0
    ) -> list[M]:
        statement = table_of(model).select().where(*where).order_by(*order_by).limit(limit).offset(offset or None)
        return list(map(row_type(model)._make, self.connection.execute(statement).all()))

    def stream(self, model: type[M], *where: Any, order_by: Sequence[Any] = ()) -> Iterator[M]:
        """Like `find`, in constant memory."""
        return map(row_type(model)._make, self.streamed(table_of(model).select().where(*where).order_by(*order_by)))

    def streamed(self, statement: Any) -> Iterator[Any]:
        for part in self.connection.execute(statement.execution_options(yield_per=CHUNK)).partitions():
            yield from part

    def count(self, model: type[SQLModel], *where: Any) -> int:
        return int(self.scalar(sa.select(sa.func.count()).select_from(table_of(model)).where(*where)))

    def rows(self, statement: Any) -> list[Any]:
        return list(self.connection.execute(statement).all())

    def scalars(self, statement: Any) -> list[Any]:
        return list(self.connection.execute(statement).scalars())

    def scalar(self, statement: Any) -> Any:
        return self.connection.execute(statement).scalar()

    @property
    def settings(self) -> Settings:
        return self.every(Settings)[THE_YARD]

    @cached_property
    def calendar(self) -> Calendar:
        settings = self.every(Settings).get(THE_YARD)
        return Calendar(ZoneInfo(settings.timezone if settings else "UTC"), self.now)

    @cached_property
    def rules(self) -> RulesInForce:
        """Call it with a rule's id and the day of the work."""
        return RulesInForce((row.adopted_on, parse(row.source)) for row in self.every(AdoptedRulebook).values())

    def forget(self, model: type[SQLModel]) -> None:
        """Drops what was remembered of a table that has just been written."""
        self._whole.pop(model, None)
        if model in (Settings, AdoptedRulebook):
            self.__dict__.pop("calendar", None)
            self.__dict__.pop("rules", None)
