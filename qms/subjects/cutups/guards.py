"""Refuses a cut-up that cannot be true."""

from collections.abc import Iterator, Sequence

from qms.core.errors import Problem
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.storage.changes import Change
from qms.storage.derived import HullState
from qms.storage.write import Book, guard, standing
from qms.subjects.cutups.records import CutupPoint


@guard(CutupPoint)
def only_polyethylene_is_cut_up(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    states = book.by_key(HullState, (row.hull for _change, row in standing(changes)))
    for change, row in standing(changes):
        if states[row.hull].process == LAMINATED:
            yield change.problem(_("{hull} is laminated, and laminated hulls have no cut-ups", hull=row.hull), "hull")
