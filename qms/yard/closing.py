"""A nonconformity's cause, and its closure."""

from collections.abc import Collection, Iterable

from qms.errors import Problem, Refused
from qms.ordering import natural
from qms.records import dispositions as d
from qms.records.nonconformities import Nonconformity
from qms.records.reviews import Review
from qms.records.roles import QA
from qms.text import _
from qms.yard.book import Book
from qms.yard.cases import Stage, case_of, cases
from qms.yard.clock import require_right_time
from qms.yard.deciding import Ruling, objections
from qms.yard.disposing import dispose, require_case_seen
from qms.yard.opening import reopening
from qms.yard.reader import Reader
from qms.yard.settling import settle


def record_cause(
    book: Book, number: str, root_cause: str, no_action_reason: str = "", photos: Collection[str] = (), reason: str = ""
) -> None:
    """Photographs are added to those on record. Changing what was said before needs a `reason`."""
    book.actor.require(QA)
    row = book.need(Nonconformity, number)
    if row.closed_at:
        raise Refused(_("{number} is closed", number=number))
    erase = ["no_action_reason"] if row.no_action_reason and not no_action_reason.strip() else []
    book.put(
        Nonconformity, reason, erase=erase, number=number, root_cause=root_cause, no_action_reason=no_action_reason
    )
    book.put(Nonconformity, "Photographs added", number=number, photos=[*(row.photos or ()), *photos])


def close(book: Book, numbers: Collection[str]) -> None:
    """Closes all of these or none."""
    book.actor.require(QA)
    require_right_time(book)
    settle(book)
    found = cases(book, [book.need(Nonconformity, number) for number in numbers])
    due = {number: case for number, case in found.items() if case.stage is not Stage.CLOSED}
    if lacks := [
        _("{number}: {lack}", number=n, lack=said) for n, case in due.items() for _stage, said in case.lacks()
    ]:
        book.refusal = Refused(map(Problem, lacks))
        raise book.refusal
    book.put_many(Nonconformity, ({"number": n, "closed_at": book.now, "closed_by": book.actor.name} for n in due))


def decide(book: Book, number: str, ruling: Ruling) -> None:
    """Disposes, and closes in the same step where an entry error or the like leaves nothing more to do."""
    dispose(book, number, ruling)
    if ruling.action in d.CLERICAL and case_of(book, number).stage is Stage.READY:
        close(book, [number])


def close_as_clerical(book: Book, numbers: Collection[str], action: str, grounds: str) -> None:
    """Frees the hulls of many nonconformities and closes them, all or none, with no corrective action."""
    book.actor.require(QA)
    if action not in d.CLERICAL:
        raise Refused(_("Only an entry error, late evidence or history closes in one step"), "action")
    settle(book)
    found = cases(book, [book.need(Nonconformity, number) for number in numbers])
    for case in found.values():
        require_case_seen(book, case)
    rulings = {
        number: Ruling(action, grounds, list(case.held), d.NAMED if action == d.HISTORY else d.WHOLE)
        for number, case in found.items()
    }
    if problems := [problem for n, ruling in rulings.items() for problem in objections(book, found[n], ruling)]:
        raise Refused(problems)
    for number, ruling in rulings.items():
        dispose(book, number, ruling)
    close(book, numbers)


def reopen(book: Book, number: str, reason: str) -> None:
    book.actor.require(QA)
    if not reason.strip():
        raise Refused(_("Reopening needs a reason"), "reason")
    book.put_drafts([reopening(book.need(Nonconformity, number).key, reason)])


def cleared_by(book: Reader, reviews: Iterable[Review]) -> list[str]:
    """The open nonconformities whose failure these corrections have taken out of the records."""
    causes = (cause for review in reviews for cause in review.causes or ())
    rows = [row for row in book.among(Nonconformity, "cause", causes) if row.closed_at is None]
    only_clerical = (
        number
        for number, case in cases(book, rows).items()
        if not case.findings and all(each.action in d.CLERICAL for each in case.in_force)
    )
    return sorted(only_clerical, key=natural)
