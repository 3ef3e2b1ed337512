"""The lots and tests whose failure was corrected away, and for which no QA manager has answered yet."""

from collections.abc import Collection, Iterator

import sqlalchemy as sa
from sqlmodel import col

from qms.ledger.entries import Entry
from qms.ordering import natural
from qms.records.dispositions import Acceptance, Disposition
from qms.records.materials import Lot
from qms.records.nonconformities import Hold, Nonconformity
from qms.rules.lots import use_cause
from qms.rules.moulding import regenerated_cause
from qms.yard.book import AUTOMATIC
from qms.yard.coverage import Coverage, mark
from qms.yard.evidence import Subject
from qms.yard.opening import findings_under, opening_entry
from qms.yard.reader import Reader

SHARED = ("lots", "weld-tests", "stability-tests", "swamp-tests")
"""A builder may correct these, and hulls that are built later rest on them."""


def unanswered(book: Reader, subjects: Collection[Subject]) -> Iterator[tuple[Subject, list[Nonconformity]]]:
    """Each such subject, with the nonconformities of that cause, the latest last."""
    shared = [subject for subject in subjects if subject[0] in SHARED]
    about: dict[str | None, Subject] = {f"{kind}:{key}": (kind, key) for kind, key in shared}
    about |= {of(key): (kind, key) for kind, key in shared if kind == "lots" for of in (regenerated_cause, use_cause)}
    raised = [
        sorted(rows, key=lambda row: natural(row.key)) for rows in book.grouped(Nonconformity, "cause", about).values()
    ]
    if not raised:
        return
    failing = findings_under(book, [rows[-1] for rows in raised])
    coverage = Coverage(book, (), (finding for each in failing.values() for finding in each))
    decided = book.grouped(Disposition, "nonconformity", failing)
    for rows in raised:
        row, subject = rows[-1], about[rows[-1].cause]
        # A failure that stands holds the hulls by itself.
        if all(coverage.accepting(mark(finding)) for finding in failing[row.key]) and _changed(book, row, subject):
            since = max(_last_held(book, row), row.failed_again or 0)
            answers = (each for each in decided.get(row.key, ()) if each.entry > since and not each.withdrawn_at)
            # A concession on a material answers through the lots that it takes.
            rules = set(row.rules or ()).difference(*(each.rules or () for each in answers if not each.material))
            if rules and not rules <= _conceded(book, row, subject, since):
                yield subject, rows


def _changed(book: Reader, row: Nonconformity, subject: Subject) -> bool:
    """A use out of date is cleared by a correction of the hull too, and that says nothing of the lot's other hulls."""
    return row.cause != use_cause(subject[1]) or book.need(Lot, subject[1]).entry > opening_entry(book, row)


def _last_held(book: Reader, row: Nonconformity) -> int:
    """The entry of its latest hold, which no earlier decision has seen. One that a withdrawal put back is no news."""
    on = [col(Hold.nonconformity) == row.key, col(Hold.lifted_at).is_(None)]
    by_itself = sa.exists().where(col(Entry.number) == Hold.entry, col(Entry.who) == AUTOMATIC)
    return book.scalar(sa.select(sa.func.max(Hold.entry)).where(*on, by_itself)) or 0


def _conceded(book: Reader, row: Nonconformity, subject: Subject, since: int) -> set[str]:
    """The rules for which a lot was conceded as it failed, and not by being corrected into a concession's terms."""
    if row.cause != f"lots:{subject[1]}":
        return set()
    taken = book.among(Acceptance, "subject", [subject[1]], subject_kind="lots")
    made = book.by_key(Disposition, (each.disposition for each in taken))
    written = [entry.number for entry in book.among(Entry, "key", [subject[1]], kind="lots")]
    since = max(since, opening_entry(book, row))
    return {
        each.rule
        for each in taken
        if not (by := made[each.disposition]).withdrawn_at
        and since < by.entry
        and not any(by.entry < number < each.entry for number in written)
    }
