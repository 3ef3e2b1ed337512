"""Previews how drafts would change the verdicts, without taking the write lock.

The judges read a temporary table in place of the kind's real table, and no guard runs. So use this only for new rows of
a kind that affects nothing but its own judges. The climate log is such a kind: its only guard is on corrections.
"""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from qms.core.errors import Refused
from qms.gate import judging
from qms.gate.yard import Yard
from qms.storage.batch import Batch
from qms.storage.kinds import Kind
from qms.storage.read import ReadTransaction, chunks
from qms.storage.row_changes import Draft, RowChange, Saved, VerdictChange


def preview_verdicts(yard: Yard, kind: Kind, drafts: list[Draft], **scope: Any) -> tuple[Saved, list[VerdictChange]]:
    """`scope` is a filter by column. It selects the stored rows that the judges may need as well as the drafts."""
    with yard.read() as tx:
        batch = Batch(tx, kind, entered=True)
        batch.read(drafts)
        if batch.problems:
            raise Refused(batch.problems)
        rows = [step.row for step in batch.steps]
        stored = tx.by_key(kind.model, (row.key for row in rows))
        saved = Saved(batch.added, len(stored), len(batch.keys) - len(rows), batch.keys)
        if not rows:
            return saved, []
        _shadow_table(tx.connection, kind.table, rows, list(stored), scope)
        return saved, list(_verdicts(tx, kind, [RowChange(stored.get(row.key), row) for row in rows]))


def _shadow_table(
    connection: sa.Connection, table: sa.Table, rows: list[Any], replaced: list[str], scope: dict[str, Any]
) -> None:
    """Hide the real table behind a temporary table of the same name, which includes the new rows.

    SQLite and PostgreSQL both look for a temporary table first, and drop it when the transaction is rolled back.
    """
    names = table.c.keys()
    real = sa.table(table.name, *map(sa.column, names), schema=connection.dialect.default_schema_name)
    source = connection.dialect.identifier_preparer.format_table(real)
    connection.exec_driver_sql(f"CREATE TEMPORARY TABLE {table.name} AS SELECT * FROM {source} LIMIT 0")
    if connection.dialect.name == "postgresql":
        # A statement that was prepared earlier would go on using the real table.
        connection.exec_driver_sql("DISCARD PLANS")
    connection.execute(table.insert().from_select(names, sa.select(real).filter_by(**scope)))
    for keys in chunks(replaced):
        connection.execute(table.delete().where(table.c.key.in_(keys)))
    connection.execute(table.insert(), [row._asdict() for row in rows])


def _verdicts(tx: ReadTransaction, kind: Kind, changes: list[RowChange]) -> Iterator[VerdictChange]:
    for judge in judging.judges():
        if watch := judge.watches.get(kind.model):
            for keys in chunks(sorted(set(filter(None, watch(tx, changes))))):
                yield from judging.verdict_changes(judging.diff_findings(tx, [judge], keys)[0])
