"""Writes changed rows to a table in bulk."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress
from operator import is_not
from typing import Any

from qms.rows import Row, make_row
from qms.storage.derived import HullState, Tally
from qms.storage.plain_sql import plain_sql
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange


def store(tx: ReadTransaction, model: type[Row], changes: Sequence[RowChange]) -> None:
    """Writes the changes to the table. Each row may appear only once in `changes`."""
    if not changes:
        return
    table, connection = plain_sql(model, tx.connection.dialect), tx.connection
    # Only the columns that changed are written, so that the other columns' indexes are left alone.
    updates: dict[tuple[str, ...], list[Any]] = {}
    for old, new, _location, _entered in changes:
        if old is not None and new is not None:
            updates.setdefault(tuple(compress(table.fields, map(is_not, old, new))), []).append(new)
    table.delete(connection, [change.old for change in changes if change.new is None])
    table.insert(connection, [change.new for change in changes if change.old is None])
    for names, rows in updates.items():
        table.update(connection, names, rows)
    tx.invalidate(model, changes)
    if model is HullState:
        _keep_tally(tx, changes)


def _keep_tally(tx: ReadTransaction, changes: Sequence[RowChange]) -> None:
    moved = Counter(change.new.status for change in changes if change.new)
    moved.subtract(change.old.status for change in changes if change.old)
    stored = tx.by_key(Tally, moved)
    wanted = {s: make_row(Tally, key=s, number=n + (stored[s].number if s in stored else 0)) for s, n in moved.items()}
    store(tx, Tally, diff_rows(stored, wanted))


def diff_rows(stored: dict[Any, Any], wanted: dict[Any, Any]) -> list[RowChange]:
    """The changes that turn one set of rows into another."""
    changed = [RowChange(stored.get(key), row) for key, row in wanted.items() if stored.get(key) != row]
    return changed + [RowChange(row, None) for key, row in stored.items() if key not in wanted]
