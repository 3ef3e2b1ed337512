"""Works out again all that is derived, since an upgrade may change rules that no record's change sets off."""

from qms.ordering import natural
from qms.records.derived import Finding, HullState, Link, Spelling, Tally
from qms.records.kinds import make, table_of
from qms.yard import codes, holds, judging, register, status
from qms.yard.book import Book
from qms.yard.carrying import OldDecisions
from qms.yard.reader import chunks
from qms.yard.settling import settle
from qms.yard.standing import standings
from qms.yard.storing import differences, store


def rejudge(book: Book) -> None:
    decisions = OldDecisions(book)
    for changes in list(codes.spelling_corrections(book)):
        store(book, Spelling, changes)
    names = [judge.name for judge in judging.judges()]
    for table in (table_of(Finding), table_of(Link)):
        book.connection.execute(table.delete().where(table.c.judge.not_in(names)))
    _recount(book)
    hulls = sorted(book.scalars(register.all_hulls_query()), key=natural)
    for chunk in chunks(hulls):
        store(book, HullState, register.corrections(book, chunk))
    settle(book, everything=True, judged=decisions.bind)
    for chunk in chunks(hulls):
        found = standings(book, chunk)
        holds.place(book, found)
        status.update(book, found, chunk)
    settle(book)


def _recount(book: Book) -> None:
    stored = book.every(Tally)
    numbers = dict.fromkeys(stored, 0) | status.counted(book)
    store(book, Tally, differences(stored, {name: make(Tally, key=name, number=n) for name, n in numbers.items()}))
