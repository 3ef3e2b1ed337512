"""Lay-ups and laminate tests belong to laminated hulls."""

from collections.abc import Iterator, Sequence

from qms.core.errors import Problem
from qms.core.roles import OFFICE
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.register.hulls import Hull
from qms.register.types import HullType
from qms.storage.derived import HullState
from qms.storage.row_changes import RowChange, versions
from qms.storage.write import WriteTransaction, guard, written_rows
from qms.subjects.laminating.laminate_tests import named_by, place, scopes_of
from qms.subjects.laminating.records import Layup, Specimen


@guard(Layup, Specimen)
def hull_is_laminated(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    states = tx.by_key(HullState, (row.hull for _change, row in written_rows(changes)))
    for change, row in written_rows(changes):
        if states[row.hull].process != LAMINATED:
            yield change.problem(_("{hull} is not a laminated hull", hull=row.hull), "hull")


@guard(Hull)
def hull_stays_laminated(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    """Under another process, the hull's lay-up and tests would no longer be judged."""
    moved = [(change, row) for change, row in written_rows(changes) if change.old and change.old.type != row.type]
    numbers = [row.key for _change, row in moved if tx.every(HullType)[row.type].process != LAMINATED]
    recorded = tx.by_key(Layup, numbers).keys() | tx.grouped(Specimen, "hull", numbers).keys()
    for change, row in moved:
        if row.key in recorded:
            yield change.problem(_("{hull} has a lay-up or laminate tests on record", hull=row.key), "type")


@guard(Specimen)
def run_is_of_one_type_and_in_order(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    runs = [(change, row) for change, row in written_rows(changes) if row.run_from and row.run_to]
    states = named_by(tx, scopes_of(row for _change, row in runs))
    for change, row in runs:
        if not scopes_of([row]):
            continue
        source, first, last = states[row.hull], states[row.run_from], states[row.run_to]
        for column, end in (("run_from", first), ("run_to", last)):
            if end.type != source.type:
                yield change.problem(_("{hull} is not of the type {type}", hull=end.key, type=source.type), column)
        if place(last) < place(first):
            yield change.problem(_("{last} was built before {first}", first=first.key, last=last.key), "run_to")


@guard(Specimen)
def only_the_office_widens_a_test(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    """Otherwise a builder's single entry could pass every hull of a type, or remove a failure from them."""
    if not tx.actor.may(OFFICE):
        for change in changes:
            if scopes_of(versions([change], "stands_for", "run_from", "run_to")):
                message = _("Only a QA manager or an administrator says which other hulls a test stands for")
                yield change.problem(message, "stands_for")
