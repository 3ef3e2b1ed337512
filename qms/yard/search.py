"""One search box over hulls and every kind that names fields to search."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from qms.records.derived import HullState
from qms.records.kinds import Kind, kinds, table_of
from qms.records.roles import Actor
from qms.yard.reader import Reader

MOST = 25
LATEST = 5000
"""A part of a code is looked for among this many of a kind's latest records, unless the user asks for all."""


class Hits(NamedTuple):
    kind: Kind
    rows: list[Any]
    """At most one more than `MOST`, which tells that there are more."""


class Results(NamedTuple):
    hits: list[Hits]
    partial: bool
    """There are older records in which only a whole code was looked for."""


class _Searched(NamedTuple):
    kind: Kind
    model: Any
    fields: tuple[str, ...]
    when: str


def containing(book: Reader, columns: Iterable[Any], text: str) -> Any:
    """In any of the columns, in any case. SQLite's LIKE ignores case by itself, and faster than through lower()."""
    test = "contains" if book.connection.dialect.name == "sqlite" else "icontains"
    return sa.or_(sa.false(), *(getattr(column, test)(text, autoescape=True) for column in columns))


def _searched(actor: Actor) -> list[_Searched]:
    others = (
        _Searched(k, k.model, k.searched, k.when) for k in kinds().values() if k.searched and actor.may(k.readers)
    )
    return [_Searched(kinds()["hulls"], HullState, ("key",), "built_at"), *others]


def exactly(book: Reader, actor: Actor, text: str) -> list[Hits]:
    """The records with this very key."""
    found = (Hits(each.kind, list(book.by_key(each.model, [text, text.upper()]).values())) for each in _searched(actor))
    return [hits for hits in found if hits.rows]


def search(book: Reader, actor: Actor, text: str, *, everywhere: bool = False) -> Results:
    found, partial = [], False
    for kind, model, fields, when in _searched(actor):
        columns = table_of(model).c
        whole = [name for name in ("key", *fields) if name == "key" or columns[name].index]
        rows = {row.key: row for name in whole for row in book.among(model, name, [text, text.upper()])}
        where = [containing(book, (columns[name] for name in fields), text)]
        if when and not everywhere and (start := book.scalar(_start_of_latest(model, when, LATEST))):
            where.append(columns[when] >= start)
            partial = True
        rows |= {row.key: row for row in book.find(model, *where, limit=MOST + 1)}
        found.append(Hits(kind, list(rows.values())))
    return Results([hits for hits in found if hits.rows], partial)


@cache
def _start_of_latest(model: Any, when: str, latest: int) -> Any:
    column = table_of(model).c[when]
    return sa.select(column).where(column.is_not(None)).order_by(column.desc()).offset(latest).limit(1)
