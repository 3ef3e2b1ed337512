"""Reads a yard's tables within one transaction."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from functools import cached_property, lru_cache, wraps
from itertools import chain, islice
from typing import Any, Concatenate, ParamSpec, TypeVar
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from qms.core.codes import natural
from qms.core.errors import NotFound
from qms.core.rulebook import RulesInForce, parse
from qms.core.text import _
from qms.rows import M, Row, row_maker, table_of
from qms.storage.plain_sql import plain_sql
from qms.storage.row_changes import RowChange
from qms.storage.settings import THE_YARD, AdoptedRulebook, Settings
from qms.storage.values import Calendar

T = TypeVar("T")
P = ParamSpec("P")
# Well under any database's limit on the parameters of one statement.
CHUNK = 2000
_MANY = 500


def chunks(items: Iterable[T], size: int = CHUNK) -> Iterator[list[T]]:
    source = iter(items)
    while chunk := list(islice(source, size)):
        yield chunk


@lru_cache(maxsize=8)
def _in_force(adopted: tuple[tuple[date | None, str], ...]) -> RulesInForce:
    return RulesInForce((day, parse(source)) for day, source in adopted)


class ReadTransaction:
    rows_kept = 3 * CHUNK
    """How many rows of each table `by_key` caches. Many judges ask for the same rows."""

    def __init__(self, connection: sa.Connection, now: datetime) -> None:
        self.connection, self.now = connection, now
        self._whole: dict[type[Row], dict[str, Any]] = {}
        self.memos: dict[tuple[Any, ...], Any] = {}
        self._known: dict[type[Row], dict[str | None, Any]] = {}

    def where_in(self, model: type[M], column: str, values: Iterable[Any], /, **equal: Any) -> list[M]:
        """The rows whose `column` holds any of `values`, however many those are."""
        table, asked = plain_sql(model, self.connection.dialect), self._to_ask(model, values)
        return list(chain.from_iterable(table.select(self.connection, column, chunk, equal) for chunk in asked))

    def values_where_in(self, model: type[Row], names: Sequence[str], column: str, values: Iterable[Any]) -> list[Any]:
        """Like `where_in`, but returns only the columns in `names`."""
        table, asked = plain_sql(model, self.connection.dialect), self._to_ask(model, values)
        return list(chain.from_iterable(table.pick(self.connection, names, column, chunk, {}) for chunk in asked))

    def _to_ask(self, model: type[Row], values: Iterable[Any]) -> Iterable[list[Any]]:
        wanted = dict.fromkeys(values)
        wanted.pop(None, None)
        return () if len(wanted) > _MANY and self._is_empty(model) else chunks(wanted)

    def _is_empty(self, model: type[Row]) -> bool:
        """Most yards leave many tables empty, and this query is much faster than sending thousands of keys."""
        return self.scalar(sa.select(sa.literal(1)).select_from(table_of(model)).limit(1)) is None

    def by_key(self, model: type[M], keys: Iterable[str | None]) -> dict[str, M]:
        """Returns the rows in the order of `keys`. Keys that are not on record are left out."""
        wanted, known = dict.fromkeys(keys), self._known.setdefault(model, {})
        if unknown := [key for key in wanted if key not in known]:
            if len(known) > self.rows_kept:
                known = self._known[model] = {key: known[key] for key in wanted if key in known}
            found: list[Any] = self.where_in(model, "key", unknown)
            known |= dict.fromkeys(unknown)
            known |= {row.key: row for row in found}
        return {key: row for key in wanted if key is not None and (row := known[key]) is not None}

    def grouped(self, model: type[M], column: str, values: Iterable[Any], /, **equal: Any) -> dict[Any, list[M]]:
        groups: dict[Any, list[M]] = {}
        for row in self.where_in(model, column, values, **equal):
            groups.setdefault(getattr(row, column), []).append(row)
        return groups

    def get(self, model: type[M], key: str | None) -> M | None:
        return self.by_key(model, [key]).get(key or "")

    def get_or_raise(self, model: type[M], key: str) -> M:
        row = self.get(model, key)
        if row is None:
            raise NotFound(_("“{key}” is not on record", key=key))
        return row

    def every(self, model: type[M]) -> dict[str, M]:
        """Returns all the rows of a small table, by key. The result is cached until the table is written."""
        if model not in self._whole:
            rows: list[Any] = self.find(model)
            self._whole[model] = {row.key: row for row in sorted(rows, key=lambda row: natural(row.key))}
        return self._whole[model]

    def find(
        self, model: type[M], *where: Any, order_by: Sequence[Any] = (), limit: int | None = None, offset: int = 0
    ) -> list[M]:
        statement = table_of(model).select().where(*where).order_by(*order_by).limit(limit).offset(offset or None)
        return list(map(row_maker(model), self.connection.execute(statement).all()))

    def stream(self, model: type[M], *where: Any, order_by: Sequence[Any] = ()) -> Iterator[M]:
        """Like `find`, in constant memory."""
        return map(row_maker(model), self.streamed(table_of(model).select().where(*where).order_by(*order_by)))

    def streamed(self, statement: Any) -> Iterator[Any]:
        for part in self.connection.execute(statement.execution_options(yield_per=CHUNK)).partitions():
            yield from part

    def count(self, model: type[Row], *where: Any) -> int:
        return int(self.scalar(sa.select(sa.func.count()).select_from(table_of(model)).where(*where)))

    def rows(self, statement: Any, /, **parameters: Any) -> list[Any]:
        return list(self.connection.execute(statement, parameters).all())

    def scalars(self, statement: Any) -> list[Any]:
        return list(self.connection.execute(statement).scalars().all())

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
        return _in_force(tuple((row.adopted_on, row.source) for row in self.every(AdoptedRulebook).values()))

    def invalidate(self, model: type[Row], changes: Iterable[RowChange]) -> None:
        """Updates or clears the caches after a write to a table."""
        if model in self._known:
            self._known[model].update((change.row.key, change.new) for change in changes)
        self._whole.pop(model, None)
        self.memos = {key: value for key, value in self.memos.items() if model not in key[0]}
        if model in (Settings, AdoptedRulebook):
            self.__dict__.pop("calendar", None)
            self.__dict__.pop("rules", None)


def cached_query(
    *models: type[Row],
) -> Callable[[Callable[Concatenate[ReadTransaction, P], T]], Callable[Concatenate[ReadTransaction, P], T]]:
    """Keeps a query's answer for the rest of the transaction, or until one of these tables is written."""

    def decorate(query: Callable[Concatenate[ReadTransaction, P], T]) -> Callable[Concatenate[ReadTransaction, P], T]:
        @wraps(query)
        def ask(tx: ReadTransaction, /, *arguments: P.args, **options: P.kwargs) -> T:
            key = (models, query, arguments, *options.items())
            if key not in tx.memos:
                answer = query(tx, *arguments, **options)
                tx.memos[key] = answer
            known: T = tx.memos[key]
            return known

        return ask

    return decorate
