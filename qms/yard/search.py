"""One search box over hulls and every kind that names fields to search."""

from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.kinds import Kind, kinds
from qms.records.roles import Actor
from qms.yard.reader import Reader

MOST = 25


class Hits(NamedTuple):
    kind: Kind
    rows: list[Any]
    """At most one more than `MOST`, which tells that there are more."""


def containing(column: Any, text: str) -> Any:
    return column.icontains(text, autoescape=True)


def search(book: Reader, actor: Actor, text: str) -> list[Hits]:
    found = [Hits(kinds()["hulls"], _rows(book, HullState, [col(HullState.key)], text))]
    for kind in kinds().values():
        if kind.searched and actor.may(kind.readers):
            found.append(Hits(kind, _rows(book, kind.model, [kind.table.c[name] for name in kind.searched], text)))
    return [hits for hits in found if hits.rows]


def _rows(book: Reader, model: Any, columns: list[Any], text: str) -> list[Any]:
    exact = book.by_key(model, [text, text.upper()])
    alike = book.find(model, sa.or_(*(containing(column, text) for column in columns)), limit=MOST + 1)
    return [*exact.values(), *(row for row in alike if row.key not in exact)]
