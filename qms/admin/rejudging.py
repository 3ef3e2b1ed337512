"""Works out again all that is derived, since an upgrade may change rules that no record's change sets off."""

from qms.admin.carry_over import OldDecisions
from qms.core.codes import natural
from qms.gate import assessment, holds, judging
from qms.gate.assessment import standings
from qms.gate.recompute import settle
from qms.register import state
from qms.storage import codes
from qms.storage.bulk import differences, store
from qms.storage.derived import Finding, HullState, Link, Spelling, Tally
from qms.storage.kinds import make, table_of
from qms.storage.read import chunks
from qms.storage.write import Book


def rejudge(book: Book) -> None:
    decisions = OldDecisions(book)
    for changes in list(codes.spelling_corrections(book)):
        store(book, Spelling, changes)
    names = [judge.name for judge in judging.judges()]
    for table in (table_of(Finding), table_of(Link)):
        book.connection.execute(table.delete().where(table.c.judge.not_in(names)))
    _recount(book)
    hulls = sorted(book.scalars(state.all_hulls_query()), key=natural)
    for chunk in chunks(hulls):
        store(book, HullState, state.corrections(book, chunk))
    settle(book, everything=True, judged=decisions.bind)
    for chunk in chunks(hulls):
        found = standings(book, chunk)
        holds.place(book, found)
        assessment.update(book, found, chunk)
    settle(book)


def _recount(book: Book) -> None:
    stored = book.every(Tally)
    numbers = dict.fromkeys(stored, 0) | assessment.counted(book)
    store(book, Tally, differences(stored, {name: make(Tally, key=name, number=n) for name, n in numbers.items()}))
