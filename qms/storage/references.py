"""Finds the references between records. A write transaction uses this to keep the references valid."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import sqlalchemy as sa

from qms.storage.derived import HullState
from qms.storage.fields import Spec
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction


def model_behind(kind_name: str) -> Any:
    """The table that a reference points into. Any hull in the register counts, however it began."""
    return HullState if kind_name == "hulls" else kinds()[kind_name].model


def unknown(tx: ReadTransaction, wanted: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
    """Returns the (kind, key) pairs that are not on record."""
    by_kind: dict[str, set[str]] = {}
    for name, key in wanted:
        by_kind.setdefault(name, set()).add(key)
    return {(name, key) for name, keys in by_kind.items() for key in keys - tx.by_key(model_behind(name), keys).keys()}


def fields_naming(kind_name: str) -> list[tuple[Kind, Spec]]:
    return [(kind, spec) for kind in kinds().values() for spec in kind.references if spec.refers == kind_name]


def may_hold(column: Any, key: str) -> Any:
    """An SQL condition: the JSON column's text contains `key`. SQLite ignores case here, so check the rows again."""
    return sa.cast(column, sa.String).contains(json.dumps(key), autoescape=True)


def may_start(column: Any, starts: Iterable[str]) -> Any:
    """Like `may_hold`, but matches a JSON string that begins with any of `starts`."""
    text = sa.cast(column, sa.String)
    return sa.or_(*(text.contains(json.dumps(start)[:-1], autoescape=True) for start in starts))


def rows_naming(tx: ReadTransaction, kind: Kind, spec: Spec, key: str) -> Iterator[Any]:
    """The rows of `kind` whose field `spec` names `key`."""
    column = kind.table.c[spec.name]
    if isinstance(column.type, sa.String):
        return tx.stream(kind.model, column == key)
    likely = tx.stream(kind.model, may_hold(column, key))
    return (
        row for row in likely if key in (held.values() if isinstance(held := getattr(row, spec.name), dict) else held)
    )
