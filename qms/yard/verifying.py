"""Checks the chain, that the tables agree with it, and that all that is derived follows from the tables."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress, cycle
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.ledger import chain
from qms.ledger.append import LEDGER
from qms.ledger.entries import Action, Entry, canonical
from qms.records.attachments import Attachment, Blob
from qms.records.derived import Finding, Link
from qms.records.kinds import Kind, kinds, table_of
from qms.records.releases import Recall
from qms.yard import judging, register, status
from qms.yard.history import row_of
from qms.yard.reader import Reader, chunks
from qms.yard.standing import standings

# What a value that was edited into nonsense raises when it is read.
_UNREADABLE = (ValueError, TypeError, ArithmeticError, AttributeError, LookupError)


Stage = Callable[[Reader], Iterable[str]]


def faults(book: Reader, second: Stage | None = None) -> Iterator[str]:
    """Names each place that is wrong. What is derived rests on the tables, so it counts only when those are sound.

    `second` stands in for `derived_tables`, where another process has been doing that meanwhile.
    """
    sound = True
    for fault in guarded(ledger_and_tables, book):
        sound = False
        yield fault
    if sound:
        yield from guarded(second or derived_tables, book)


def guarded(stage: Stage, book: Reader) -> Iterator[str]:
    try:
        yield from stage(book)
    except _UNREADABLE as error:
        yield f"the check met a value that cannot be read: {error!r}"


def ledger_and_tables(book: Reader) -> Iterator[str]:
    yield from chain.faults(book.stream(Entry, order_by=[col(Entry.number)]))
    for name in book.scalars(sa.select(LEDGER.c.kind).distinct().where(LEDGER.c.kind.not_in(kinds()))):
        yield f"the ledger holds entries of an unknown kind, {name}"
    for kind in kinds().values():
        yield from _absent_or_stale(book, kind)
        for keys in chunks(key for (key,) in book.streamed(sa.select(kind.table.c.key))):
            yield from _compared(book, kind, keys)
    for attachment in book.stream(Attachment):
        blobs = book.among(Blob, "sha256", [attachment.key])
        if not blobs or hashlib.sha256(blobs[0].content).hexdigest() != attachment.key:
            yield f"table attachment_blob: the file {attachment.name} ({attachment.key}) is missing or was changed"


def _absent_or_stale(book: Reader, kind: Kind) -> Iterator[str]:
    table, entries = kind.table, LEDGER.c
    latest = sa.select(sa.func.max(entries.number)).where(entries.kind == kind.name).group_by(entries.key)
    joined = LEDGER.outerjoin(table, table.c.key == entries.key)
    voided = entries.action == Action.VOID
    wrong = sa.or_(voided & table.c.key.is_not(None), ~voided & table.c.entry.is_distinct_from(entries.number))
    statement = sa.select(entries.key, entries.number).select_from(joined).where(entries.number.in_(latest), wrong)
    for key, number in book.streamed(statement):
        yield f"table {table.name}, row {key}: it is missing or is not as ledger entry {number} left it"


def _compared(book: Reader, kind: Kind, keys: list[str]) -> Iterator[str]:
    try:
        rows = book.among(kind.model, "key", keys)
    except _UNREADABLE:
        if len(keys) == 1:
            yield f"table {kind.table.name}, row {keys[0]}: it holds a value that cannot be read"
        else:
            yield from (fault for key in keys for fault in _compared(book, kind, [key]))
        return
    entries = {entry.number: entry for entry in book.among(Entry, "number", (row.entry for row in rows))}
    for row in rows:
        entry, place = entries.get(row.entry), f"table {kind.table.name}, row {row.key}"
        if entry is None or (entry.kind, entry.key) != (kind.name, row.key):
            yield f"{place}: the ledger has no entry {row.entry} for it"
        elif entry.version != kind.version or canonical(kind.content(row)) != entry.content:
            recorded = row_of(entry)
            if fields := [name for name in kind.specs if getattr(row, name) != getattr(recorded, name)]:
                yield f"{place}: {', '.join(fields)} differs from ledger entry {entry.number}"


def _keys(book: Reader, statement: Any) -> Iterator[list[str]]:
    return chunks(key for (key,) in book.streamed(statement))


def derived_tables(book: Reader) -> Iterator[str]:
    yield from derived_of_hulls(book)
    yield from derived_of_others(book)


def derived_of_hulls(book: Reader, turns: Sequence[bool] = (True,)) -> Iterator[str]:
    """Hulls are taken a chunk at a time through all that concerns them, so that each is read once.

    `turns` says which chunks to take, round and round, so that two processes can share them.
    """
    of_hulls = [judge for judge in judging.judges() if judge.subject_kind == "hulls"]
    names = [judge.name for judge in of_hulls]
    results = (
        sa.select(col(Finding.subject)).where(col(Finding.judge).in_(names)),
        sa.select(col(Link.unit)).where(col(Link.judge).in_(names)),
        sa.select(col(Recall.key)),
    )
    for hulls in compress(_keys(book, sa.union(*register.ALL_HULLS.selects, *results).order_by("key")), cycle(turns)):
        for change in (misplaced := register.corrections(book, hulls)):
            yield f"table hull_state, row {change.row.key}: it does not follow from the hull's records"
        if not misplaced:
            yield from (fault for judge in of_hulls for fault in _judgements(book, judge, hulls))
            yield from _statuses(book, hulls)


def derived_of_others(book: Reader) -> Iterator[str]:
    judges = judging.judges()
    for table in (table_of(Finding), table_of(Link)):
        strays = sa.select(table.c.subject).where(table.c.judge.not_in([judge.name for judge in judges]))
        yield from (f"table {table.name}, row {subject}: no rule made it" for (subject,) in book.streamed(strays))
    counted = status.counted(book)
    for name, number in status.tally(book).items():
        if number != counted.get(name, 0):
            yield f"table tally, row {name}: it is not the number of such hulls"
    for judge in (judge for judge in judges if judge.subject_kind != "hulls"):
        for keys in _keys(book, judging.all_units(judge)):
            yield from _judgements(book, judge, keys)


def _judgements(book: Reader, judge: judging.Judge, keys: list[str]) -> Iterator[str]:
    findings, links = judging.corrections(book, judge, keys)
    for row in (change.row for change in findings):
        yield f"table finding, row {row.subject} {row.rule}: it does not follow from the records"
    for row in (change.row for change in links):
        yield f"table link, row {row.hull} to {row.subject}: it does not follow from the records"


def _statuses(book: Reader, hulls: list[str]) -> Iterator[str]:
    found = standings(book, hulls)
    for hull, standing in found.items():
        if standing.status != (stored := standing.state.status):
            yield f"table hull_state, row {hull}: its status is {stored}, but the records make it {standing.status}"
    for change in status.recall_corrections(book, found, hulls):
        yield f"table recall, row {change.row.key}: it does not follow from the records"
