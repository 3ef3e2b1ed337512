"""Opens the reviews that a write calls for, and lets a QA manager accept each correction or put it back."""

from collections.abc import Collection
from typing import Any, NamedTuple

from qms.core.codes import natural
from qms.core.errors import Refused
from qms.core.roles import QA
from qms.core.text import _
from qms.gate.evidence import subjects_of
from qms.gate.recompute import settle
from qms.gate.records import reviews as r
from qms.gate.records.releases import Recall
from qms.gate.records.reviews import Review
from qms.gate.review_detection import Suspect, Written, rejudged, scrutinise
from qms.gate.review_reach import Scope, reach_of, scopes_of, waiting_reviews
from qms.gate.staleness import require_seen
from qms.ledger.entries import Action, Entry
from qms.register.clock import require_right_time
from qms.storage.attachments import keep_names
from qms.storage.changes import Draft, Journal, versions
from qms.storage.derived import HullState
from qms.storage.history import Event, history, state_after
from qms.storage.kinds import Kind, kind_of, kinds
from qms.storage.read import Reader
from qms.storage.write import Book

_MOST_VERDICTS = 200


def conclude(book: Book) -> None:
    """Ends a write: judges it, and opens or extends a review for each correction that needs one."""
    settle(book)
    keep_names(book)
    suspects = scrutinise(book)
    journal, book.journal = book.journal, Journal()
    if suspects:
        open_reviews(book, suspects, journal)
    settle(book)


def open_reviews(book: Book, suspects: Collection[Suspect], journal: Journal) -> None:
    """A record has one review. A further correction widens it, and it still runs from the last accepted values."""
    waiting = {(review.record_kind, review.record): review for review in waiting_reviews(book)}
    reaches = [reach_of(book, each.written.kind, versions([each.written.change])) for each in suspects]
    recalled = _recalled(book, journal.unrecalled, {space for reach in reaches for space, _code in reach})
    # Each review of a large correction would otherwise repeat all of its verdicts.
    most = max(5, _MOST_VERDICTS // len(suspects))
    drafts = []
    for (written, grounds, causes), reach in zip(suspects, reaches, strict=True):
        kind, change = written
        cells: dict[str, Any] = {
            "reach": [list(scope) for scope in sorted(reach)],
            "verdicts": _verdicts(book, written, journal)[:most],
            "causes": sorted(causes),
            "recalled": [hull for hull, scopes in recalled.items() if not scopes.isdisjoint(reach)],
        }
        if earlier := waiting.get((kind.name, change.row.key)):
            cells = {name: _union(getattr(earlier, name) or [], more) for name, more in cells.items()}
            cells["number"] = earlier.key
        else:
            cells |= {"record_kind": kind.name, "record": change.row.key, "grounds": grounds}
            cells |= {"accepted_entry": change.old.entry if change.old else 0}
            cells |= {"opened_at": book.now, "opened_by": book.actor.name}
        drafts.append(Draft(kind_of(Review), {k: v for k, v in cells.items() if v != []}, reason="Corrected again"))
    book.reviews += book.put_drafts(drafts, automatic=True).keys


def _verdicts(book: Book, written: Written, journal: Journal) -> list[list[str]]:
    """Those that this correction has changed, its own record's first. The same import may have changed others."""
    subjects = rejudged(book, written, journal) if journal.verdicts else set()
    own = [list(each[:5]) for each in journal.verdicts if each[:2] in subjects]
    return sorted(own, key=lambda each: each[1] != written.change.row.key)


def _union(first: list[Any], second: list[Any]) -> list[Any]:
    return first + [each for each in second if each not in first]


def _recalled(book: Reader, also: Collection[str], spaces: set[str]) -> dict[str, set[Scope]]:
    """The hulls that were on the recall list before the write, each with what it rests on."""
    hulls = book.by_key(HullState, sorted({*also, *(row.key for row in book.find(Recall))}, key=natural))
    return scopes_of(book, hulls, subjects_of(book, hulls), spaces)


class Correction(NamedTuple):
    """A review with what it is about."""

    review: Review
    kind: Kind
    accepted: Any
    """The record with its last accepted values. `None` if it is new."""
    present: Any
    """`None` if it was voided."""
    events: list[Event]
    """Every entry since the accepted values, oldest first. Putting those back undoes them all."""


def correction_of(book: Reader, review: Review) -> Correction:
    kind, events = kinds()[review.record_kind], history(book, review.record_kind, [review.record])[::-1]
    events = [event for event in events if review.outcome is None or event.entry.number < review.entry]
    accepted = state_after(next(iter(book.among(Entry, "number", [review.accepted_entry])), None))
    since = [event for event in events if event.entry.number > review.accepted_entry]
    # A renaming voids the record under its old key.
    since = [event for event in since if event.entry.key == review.record or event.entry.action != Action.VOID]
    present = state_after(since[-1].entry) if since else accepted
    if accepted:
        # The record may have been renamed since.
        keys = {name: getattr(present or accepted, name) for name in kind.keys}
        accepted = accepted._replace(**keys, key=review.record)
    return Correction(review, kind, accepted, present, since)


def accept(book: Book, numbers: Collection[str], comment: str = "") -> None:
    _close(book, _waiting(book, numbers), r.ACCEPTED, comment)


def put_back(book: Book, numbers: Collection[str], comment: str) -> None:
    """Gives each record its last accepted values again. A record that was new is voided."""
    reviews = _waiting(book, numbers)
    if not comment.strip():
        raise Refused(_("Say why the old values are right"), "comment")
    for review in reviews:
        kind, accepted = correction_of(book, review)[1:3]
        present, reason = book.get(kind.model, review.record), f"Put back in {review.key}: {comment}"
        if accepted:
            cells = kind.flatten(accepted)
            erase = [column for column in (kind.flatten(present) if present else ()) if column not in cells]
            book.put_drafts([Draft(kind, cells, reason=reason, erase=erase)])
        elif present:
            book.void(kind.model, [review.record], reason)
    _close(book, reviews, r.PUT_BACK, comment)


def _waiting(book: Book, numbers: Collection[str]) -> list[Review]:
    book.actor.require(QA)
    require_right_time(book)
    if not numbers:
        raise Refused(_("Choose at least one correction"), "reviews")
    reviews = [book.need(Review, number) for number in numbers]
    if done := [review.key for review in reviews if review.outcome]:
        raise Refused(_("{number} has been reviewed already", number=done[0]))
    require_seen(book, (), [(review.record_kind, review.record) for review in reviews])
    return reviews


def _close(book: Book, reviews: Collection[Review], outcome: str, comment: str) -> None:
    closed = {"outcome": outcome, "comment": comment, "closed_at": book.now, "closed_by": book.actor.name}
    book.put_many(Review, ({"number": review.key, **closed} for review in reviews))
    settle(book)
