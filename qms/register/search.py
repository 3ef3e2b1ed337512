"""One search box over hulls and every kind that names fields to search."""

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from qms.core.codes import search_pattern, unaccented
from qms.core.roles import Actor
from qms.rows import table_of
from qms.storage.codes import look_alikes
from qms.storage.derived import HullState
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction, cached_query

MOST = 25
LATEST = 5000
"""A search for part of a code covers this many of a kind's latest records, unless the user asks for all."""


class Hits(NamedTuple):
    kind: Kind
    rows: list[Any]
    """If there are more than `MOST` rows, the search has more results than it shows."""


class Results(NamedTuple):
    hits: list[Hits]
    partial: bool
    """True if older records were searched only for the whole code."""


class _Searched(NamedTuple):
    kind: Kind
    model: Any
    fields: tuple[str, ...]
    when: str


def containing(tx: ReadTransaction, columns: Iterable[Any], text: str) -> Any:
    """An SQL condition: any of the columns contains the text, in any case and with any accents.

    The database ignores case only in ASCII. So ASCII values are tested with LIKE, which is fast, and other values with
    a regular expression.
    """
    on_sqlite, plain, pattern = tx.connection.dialect.name == "sqlite", unaccented(text), search_pattern(text)
    tests = []
    for column in columns:
        size = sa.func.length(sa.cast(column, sa.LargeBinary)) if on_sqlite else sa.func.octet_length(column)
        tests.append((column.contains if on_sqlite else column.icontains)(plain, autoescape=True))
        tests.append((size != sa.func.length(column)) & column.regexp_match(pattern))
    return sa.or_(sa.false(), *tests)


def _searched(actor: Actor) -> list[_Searched]:
    others = (
        _Searched(k, k.model, k.searched, k.when) for k in kinds().values() if k.searched and actor.may(k.readers)
    )
    return [_Searched(kinds()["hulls"], HullState, ("key",), "built_at"), *others]


def exactly(tx: ReadTransaction, actor: Actor, text: str) -> list[Hits]:
    """The records that have exactly this key or a look-alike, or that had this key before a renaming."""
    found = (
        Hits(each.kind, list(tx.by_key(each.model, _keys_for(tx, each.kind.name, text)).values()))
        for each in _searched(actor)
    )
    return [hits for hits in found if hits.rows]


@cached_query()
def _keys_for(tx: ReadTransaction, kind_name: str, text: str) -> list[str]:
    """A search never writes, so the result can be cached for the whole transaction."""
    return look_alikes(tx, kind_name, [text]).get(text, [text])


def search(tx: ReadTransaction, actor: Actor, text: str, *, everywhere: bool = False) -> Results:
    found, partial = [], False
    for kind, model, fields, when in _searched(actor):
        columns = table_of(model).c
        whole = [name for name in ("key", *fields) if name == "key" or columns[name].index]
        spellings = [text, text.upper(), *_keys_for(tx, kind.name, text)]
        rows = {row.key: row for name in whole for row in tx.where_in(model, name, spellings)}
        where = [containing(tx, (columns[name] for name in fields), text)]
        if when and not everywhere and (start := tx.scalar(_start_of_latest(model, when, LATEST))):
            where.append(columns[when] >= start)
            partial = True
        rows |= {row.key: row for row in tx.find(model, *where, limit=MOST + 1)}
        found.append(Hits(kind, list(rows.values())))
    return Results([hits for hits in found if hits.rows], partial)


@cache
def _start_of_latest(model: Any, when: str, latest: int) -> Any:
    column = table_of(model).c[when]
    return sa.select(column).where(column.is_not(None)).order_by(column.desc()).offset(latest).limit(1)
