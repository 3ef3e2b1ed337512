"""Opens the reviews that a write needs, and lets a QA manager accept each correction or put the old values back."""

from collections.abc import Collection
from typing import Any, NamedTuple

from qms.core.codes import natural
from qms.core.errors import Refused
from qms.core.roles import QA
from qms.core.text import _
from qms.gate.evidence import subjects_of
from qms.gate.recompute import recompute
from qms.gate.records import reviews as r
from qms.gate.records.releases import Recall
from qms.gate.records.reviews import Review
from qms.gate.review_detection import Suspect, Written, find_suspects, rejudged
from qms.gate.review_reach import Scope, reach_of, scopes_of, waiting_reviews
from qms.gate.staleness import require_seen
from qms.ledger.entries import Action, Entry
from qms.register.clock import require_right_time
from qms.storage.attachments import keep_names
from qms.storage.derived import HullState
from qms.storage.history import Event, history, state_after
from qms.storage.kinds import Kind, kind_of, kinds
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft, Journal, versions
from qms.storage.write import WriteTransaction

_MOST_VERDICTS = 200


def finish_write(tx: WriteTransaction) -> None:
    """Ends a write: judges it, and opens or extends a review for each correction that needs one."""
    recompute(tx)
    keep_names(tx)
    suspects = find_suspects(tx)
    journal, tx.journal = tx.journal, Journal()
    if suspects:
        open_reviews(tx, suspects, journal)
    recompute(tx)


def open_reviews(tx: WriteTransaction, suspects: Collection[Suspect], journal: Journal) -> None:
    """Opens a review for each suspect.

    A record has only one waiting review. A further correction extends that review, which still starts from the last
    accepted values.
    """
    waiting = {(review.record_kind, review.record): review for review in waiting_reviews(tx)}
    reaches = [reach_of(tx, each.written.kind, versions([each.written.change])) for each in suspects]
    recalled = _recalled(tx, journal.unrecalled, {space for reach in reaches for space, _code in reach})
    # Limit the verdicts in each review, or every review of a large correction would repeat all of them.
    most = max(5, _MOST_VERDICTS // len(suspects))
    drafts = []
    for (written, grounds, causes), reach in zip(suspects, reaches, strict=True):
        kind, change = written
        cells: dict[str, Any] = {
            "reach": [list(scope) for scope in sorted(reach)],
            "verdicts": _verdicts(tx, written, journal)[:most],
            "causes": sorted(causes),
            "recalled": [hull for hull, scopes in recalled.items() if not scopes.isdisjoint(reach)],
        }
        if earlier := waiting.get((kind.name, change.row.key)):
            cells = {name: _union(getattr(earlier, name) or [], more) for name, more in cells.items()}
            cells["number"] = earlier.key
        else:
            cells |= {"record_kind": kind.name, "record": change.row.key, "grounds": grounds}
            cells |= {"accepted_entry": change.old.entry if change.old else 0}
            cells |= {"opened_at": tx.now, "opened_by": tx.actor.name}
        drafts.append(Draft(kind_of(Review), {k: v for k, v in cells.items() if v != []}, reason="Corrected again"))
    tx.reviews += tx.put_drafts(drafts, automatic=True).keys


def _verdicts(tx: WriteTransaction, written: Written, journal: Journal) -> list[list[str]]:
    """The verdicts that this correction changed, with its own record's first. The rest of an import is left out."""
    subjects = rejudged(tx, written, journal) if journal.verdicts else set()
    own = [list(each[:5]) for each in journal.verdicts if each[:2] in subjects]
    return sorted(own, key=lambda each: each[1] != written.change.row.key)


def _union(first: list[Any], second: list[Any]) -> list[Any]:
    return first + [each for each in second if each not in first]


def _recalled(tx: ReadTransaction, also: Collection[str], spaces: set[str]) -> dict[str, set[Scope]]:
    """The hulls that were on the recall list before the write, each with its scopes."""
    hulls = tx.by_key(HullState, sorted({*also, *(row.key for row in tx.find(Recall))}, key=natural))
    return scopes_of(tx, hulls, subjects_of(tx, hulls), spaces)


class Correction(NamedTuple):
    """A review, together with the record that it is about."""

    review: Review
    kind: Kind
    accepted: Any
    """The record with its last accepted values. `None` if it is new."""
    present: Any
    """The record as it is now. `None` if it was voided."""
    events: list[Event]
    """Every entry since the accepted values, oldest first. `put_back` undoes all of these entries."""


def correction_of(tx: ReadTransaction, review: Review) -> Correction:
    kind, events = kinds()[review.record_kind], history(tx, review.record_kind, [review.record])[::-1]
    events = [event for event in events if review.outcome is None or event.entry.number < review.entry]
    accepted = state_after(next(iter(tx.where_in(Entry, "number", [review.accepted_entry])), None))
    since = [event for event in events if event.entry.number > review.accepted_entry]
    # A renaming voids the record under its old key.
    since = [event for event in since if event.entry.key == review.record or event.entry.action != Action.VOID]
    present = state_after(since[-1].entry) if since else accepted
    if accepted:
        # The record may have been renamed since.
        keys = {name: getattr(present or accepted, name) for name in kind.keys}
        accepted = accepted._replace(**keys, key=review.record)
    return Correction(review, kind, accepted, present, since)


def accept(tx: WriteTransaction, numbers: Collection[str], comment: str = "") -> None:
    _close(tx, _waiting(tx, numbers), r.ACCEPTED, comment)


def put_back(tx: WriteTransaction, numbers: Collection[str], comment: str) -> None:
    """Gives each record its last accepted values again. A record that was new is voided."""
    reviews = _waiting(tx, numbers)
    if not comment.strip():
        raise Refused(_("Say why the old values are right"), "comment")
    drafts, added = [], []
    for review in reviews:
        kind, accepted = correction_of(tx, review)[1:3]
        present, reason = tx.get(kind.model, review.record), f"Put back in {review.key}: {comment}"
        if accepted:
            cells = kind.flatten(accepted)
            erase = [column for column in (kind.flatten(present) if present else ()) if column not in cells]
            drafts.append(Draft(kind, cells, reason=reason, erase=erase))
        elif present:
            added.append((kind.model, [review.record], reason))
    # Save the drafts in one batch, because the rows of one test are only valid together.
    tx.put_drafts(drafts)
    for arguments in added:
        tx.void(*arguments)
    _close(tx, reviews, r.PUT_BACK, comment)


def _waiting(tx: WriteTransaction, numbers: Collection[str]) -> list[Review]:
    tx.actor.require(QA)
    require_right_time(tx)
    if not numbers:
        raise Refused(_("Choose at least one correction"), "reviews")
    reviews = [tx.get_or_raise(Review, number) for number in numbers]
    if done := [review.key for review in reviews if review.outcome]:
        raise Refused(_("{number} has been reviewed already", number=done[0]))
    require_seen(tx, (), [(review.record_kind, review.record) for review in reviews])
    return reviews


def _close(tx: WriteTransaction, reviews: Collection[Review], outcome: str, comment: str) -> None:
    closed = {"outcome": outcome, "comment": comment, "closed_at": tx.now, "closed_by": tx.actor.name}
    tx.put_many(Review, ({"number": review.key, **closed} for review in reviews))
    recompute(tx)
