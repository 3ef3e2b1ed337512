"""Recomputes all derived data. An upgrade can change the rules without changing any record."""

from qms.admin.carry_over import OldDecisions
from qms.core.codes import natural
from qms.gate import assessment, holds, judging
from qms.gate.assessment import assess_hulls
from qms.gate.recompute import recompute
from qms.register import state
from qms.rows import make_row, table_of
from qms.storage import codes
from qms.storage.bulk import diff_rows, store
from qms.storage.derived import Finding, HullState, Link, Spelling, Tally
from qms.storage.read import chunks
from qms.storage.write import WriteTransaction


def rejudge(tx: WriteTransaction) -> None:
    decisions = OldDecisions(tx)
    for changes in list(codes.diff_spellings(tx)):
        store(tx, Spelling, changes)
    names = [judge.name for judge in judging.judges()]
    for table in (table_of(Finding), table_of(Link)):
        tx.connection.execute(table.delete().where(table.c.judge.not_in(names)))
    _recount(tx)
    hulls = sorted(tx.scalars(state.all_hulls_query()), key=natural)
    for chunk in chunks(hulls):
        store(tx, HullState, state.diff_register(tx, chunk))
    recompute(tx, everything=True, judged=decisions.bind)
    for chunk in chunks(hulls):
        found = assess_hulls(tx, chunk)
        holds.place_holds(tx, found)
        assessment.store_statuses(tx, found, chunk)
    recompute(tx)


def _recount(tx: WriteTransaction) -> None:
    stored = tx.every(Tally)
    numbers = dict.fromkeys(stored, 0) | assessment.count_statuses(tx)
    store(tx, Tally, diff_rows(stored, {name: make_row(Tally, key=name, number=n) for name, n in numbers.items()}))
