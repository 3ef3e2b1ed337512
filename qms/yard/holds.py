"""A failure that no disposition covers holds every hull that rests on its subject. Nothing here lifts a hold."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from qms.ledger.append import head
from qms.ordering import natural
from qms.records.derived import Finding
from qms.records.dispositions import HISTORY, NAMED, RETURN, Disposition
from qms.records.kinds import kind_of
from qms.records.nonconformities import LOST_EVIDENCE, Hold, Nonconformity
from qms.records.roles import QA
from qms.rules.checks import FAIL
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Draft
from qms.yard.corrected import SHARED, unanswered
from qms.yard.coverage import Coverage, Mark, mark
from qms.yard.evidence import Subject, hulls_on
from qms.yard.opening import belongs, in_words, open_for, raised_on, reopening
from qms.yard.reader import Reader
from qms.yard.standing import Standing, in_history


def active_holds(book: Reader, hulls: Collection[str]) -> dict[str, list[Hold]]:
    held = book.grouped(Hold, "hull", hulls)
    return {hull: on for hull, holds in held.items() if (on := [hold for hold in holds if hold.lifted_at is None])}


def holding(book: Book, hull: str, number: str, **cells: Any) -> Draft:
    """Places a hold, or places it again if it was lifted."""
    cells |= {"hull": hull, "nonconformity": number, "placed_at": book.now}
    return Draft(kind_of(Hold), cells, reason="Held again", erase=["lifted_at", "lifted_by"])


def place(book: Book, found: Mapping[str, Standing]) -> None:
    """Gives these hulls each hold that they lack."""
    held = [each for each in found.values() if each.holds]
    by = book.by_key(Nonconformity, (hold.nonconformity for each in held for hold in each.holds))
    # A nonconformity closes over the holds of scrapped and voided hulls. Should one come back, so does the question.
    awake = {hold.nonconformity for each in held if not each.scrapped for hold in each.holds}
    if closed := sorted(number for number in awake if by[number].closed_at):
        book.put_drafts([reopening(number, "It holds a hull again") for number in closed], automatic=True)
    unheld = _unheld(book, found, by)
    numbers = open_for(book, {mark(f): f for findings in unheld.values() for f in findings}.values())
    # Thousands of hulls may be held for the same failures, which are put into words once.
    said: dict[tuple[Mark, ...], dict[str, str]] = {}
    drafts = []
    for (hull, cause), own in unheld.items():
        if (marks := tuple(map(mark, own))) not in said:
            said[marks] = {"why": in_words(own), "subject_kind": own[0].subject_kind, "subject": own[0].subject}
        drafts.append(holding(book, hull, numbers[cause], **said[marks]))
    subjects = set(chain.from_iterable(each.subjects for each in found.values()))
    drafts += [*_raised(book, found, subjects), *_corrected(book, found, subjects), *_no_longer_history(book, found)]
    if drafts:
        book.put_drafts(drafts, automatic=True)


def _unheld(
    book: Reader, found: Mapping[str, Standing], by: Mapping[str, Nonconformity]
) -> dict[tuple[str, str], list[Finding]]:
    """The failures that should hold a hull and do not yet, by hull and cause."""
    old = {f.cause for each in found.values() if each.history for f in each.findings if f.verdict == FAIL}
    reported = {row.cause for row in book.among(Nonconformity, "cause", old)}
    unheld: dict[tuple[str, str], list[Finding]] = {}
    for hull in sorted((hull for hull, each in found.items() if each.findings), key=natural):
        standing = found[hull]
        held_for = {by[hold.nonconformity].cause for hold in standing.holds}
        for finding in standing.findings:
            # A hull from before the start date is not held for its own old values, only for a reported subject.
            past = standing.history and (_is_own(finding) or finding.cause not in reported)
            if finding.verdict == FAIL and finding.cause not in held_for and not past:
                unheld.setdefault((hull, finding.cause), []).append(finding)
    return unheld


def _is_own(finding: Finding) -> bool:
    """It follows from the hull's own values or its place in the count, and not from a test that stands for many."""
    return finding.cause == f"hulls:{finding.subject}" or finding.rule == "cutup.frequency"


def _raised(book: Book, found: Mapping[str, Standing], subjects: Collection[Subject]) -> Iterator[Draft]:
    """What a person raised on a lot holds its later hulls too, until a disposition frees the whole of it."""
    raised = book.grouped(Nonconformity, "cause", map(raised_on, subjects))
    decided = book.among(Disposition, "nonconformity", (row.key for rows in raised.values() for row in rows))
    settled = {d.nonconformity for d in decided if d.scope != NAMED and d.action != RETURN and not d.withdrawn_at}
    for hull, standing in found.items() if raised else ():
        known = settled | {hold.nonconformity for hold in standing.every_hold}
        causes = map(raised_on, standing.subjects)
        for row in (row for cause in causes for row in raised.get(cause, ()) if row.key not in known):
            lacking = not standing.history and any(belongs(finding, row) for finding in standing.findings)
            if lacking or row.source != LOST_EVIDENCE:
                yield holding(book, hull, row.key, why=row.title, subject_kind=row.subject_kind, subject=row.subject)


def _corrected(book: Book, found: Mapping[str, Standing], subjects: Collection[Subject]) -> Iterator[Draft]:
    """A lot or test whose failure was corrected away holds its later hulls until a QA manager accepts that."""
    for subject, rows in unanswered(book, subjects):
        row, numbers = rows[-1], {each.key for each in rows}
        why = _("{title}. The record has changed since, and no QA manager has accepted that", title=row.title).english
        for hull, standing in found.items():
            known = any(hold.nonconformity in numbers for hold in standing.every_hold)
            if subject in standing.subjects and not (known or standing.history):
                yield holding(book, hull, row.key, why=why, subject_kind=subject[0], subject=subject[1])


def _no_longer_history(book: Book, found: Mapping[str, Standing]) -> Iterator[Draft]:
    """A hull that was freed as history answers for the fault again, also where no finding shows it."""
    for hull, standing in found.items():
        if standing.decisions and not standing.history:
            excuses = {each.disposition.key for each in standing.decisions if each.disposition.action == HISTORY}
            for hold in (hold for hold in standing.every_hold if hold.lifted_by in excuses):
                row = book.need(Nonconformity, hold.nonconformity)
                if not any(finding.verdict == FAIL and belongs(finding, row) for finding in standing.findings):
                    yield holding(book, hull, row.key)


def report(book: Book, failures: Iterable[Finding], arrived: Collection[str]) -> None:
    """Gives a nonconformity to each new or changed failure that holds no hull in the yard.

    One that came in together with all its hulls, and they all history, is an old finding and gets none.
    """
    failures = list(failures)
    touched = hulls_on(book, {(failure.subject_kind, failure.subject) for failure in failures})
    history = in_history(book, set().union(*touched.values()))
    being_dealt_with = book.among(Nonconformity, "cause", (failure.cause for failure in failures))
    still_open = {row.cause: row.key for row in being_dealt_with if row.closed_at is None}
    coverage = Coverage(book, (), failures)

    def is_news(failure: Finding) -> bool:
        hulls = touched[failure.subject_kind, failure.subject]
        if not hulls <= history:
            return failure.cause in still_open
        old = bool(hulls) and (_is_own(failure) or all(hull in arrived for hull in hulls))
        return not old

    news = [failure for failure in failures if is_news(failure) and not coverage.accepting(mark(failure))]
    open_for(book, news)
    again = {still_open[f.cause] for f in news if f.cause in still_open and not touched[f.subject_kind, f.subject]}
    if again:
        cells = {"failed_again": head(book.connection)[0]}
        drafts = [
            Draft(kind_of(Nonconformity), {"number": n, **cells}, reason="It failed again") for n in sorted(again)
        ]
        book.put_drafts(drafts, automatic=True)


def report_cleared(book: Book, cleared: Iterable[Finding]) -> None:
    """An old failure has no nonconformity, so it gets one if anyone but a QA manager corrects it away."""
    if shared := [] if book.actor.may(QA) else [failure for failure in cleared if failure.subject_kind in SHARED]:
        reported = book.grouped(Nonconformity, "cause", (failure.cause for failure in shared))
        coverage = Coverage(book, (), shared)
        open_for(book, [each for each in shared if each.cause not in reported and not coverage.accepting(mark(each))])
