"""Refuses a cut-up that cannot be true."""

from collections.abc import Iterator, Sequence

from qms.core.errors import Problem
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.storage.derived import HullState
from qms.storage.row_changes import RowChange
from qms.storage.write import WriteTransaction, guard, written_rows
from qms.subjects.cutups.records import CutupPoint


@guard(CutupPoint)
def only_polyethylene_is_cut_up(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    states = tx.by_key(HullState, (row.hull for _change, row in written_rows(changes)))
    for change, row in written_rows(changes):
        if states[row.hull].process == LAMINATED:
            yield change.problem(_("{hull} is laminated, and laminated hulls have no cut-ups", hull=row.hull), "hull")
