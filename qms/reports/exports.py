"""Records as CSV that `import` reads back."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

import sqlalchemy as sa

from qms.core.codes import natural
from qms.storage.kinds import Kind
from qms.storage.read import ReadTransaction

_FORMULA = re.compile(r"'*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def as_text(cell: str) -> str:
    """Add an apostrophe, so that a spreadsheet does not run users' text as a formula. The import removes it."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell) else cell


def columns_of(tx: ReadTransaction, kind: Kind) -> list[str]:
    """Return a kind's columns. A family of columns is expanded to every member that this yard has used."""
    columns = []
    for name, spec in kind.specs.items():
        if not spec.family:
            columns.append(name)
            continue
        column = kind.table.c[name]
        members = {member for (held,) in tx.streamed(sa.select(column).where(column.is_not(None))) for member in held}
        columns += [spec.family.format(member) for member in sorted(members, key=natural)]
    return columns


def table_rows(tx: ReadTransaction, kind: Kind) -> Iterator[list[str]]:
    """The header, then each record as text."""
    columns = columns_of(tx, kind)
    yield columns
    for row in tx.stream(kind.model, order_by=[kind.table.c.key]):
        cells = kind.cells(row, tx.calendar.zone)
        yield [cells.get(column, "") for column in columns]


def write_csv(rows: Iterable[Sequence[object]], out: TextIO) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows([as_text("" if cell is None else str(cell)) for cell in row] for row in rows)
