"""Raises a nonconformity that no rule has raised."""

from collections.abc import Collection
from typing import Any

from qms.errors import Refused
from qms.ordering import natural
from qms.records.derived import Finding, HullState
from qms.records.materials import Lot
from qms.records.nonconformities import BY_HAND, LOST_EVIDENCE, Hold, Nonconformity
from qms.records.roles import STAFF
from qms.rules.checks import MISSING
from qms.text import _, some
from qms.yard import references
from qms.yard.book import Book
from qms.yard.codes import meant
from qms.yard.evidence import Subject, findings_on
from qms.yard.holds import raised_by_hand
from qms.yard.opening import TITLE_LENGTH, belongs, findings_under, in_words, raised_on
from qms.yard.reader import Reader
from qms.yard.settling import settle
from qms.yard.trace import same_batch


def raise_by_hand(
    book: Book,
    *,
    title: str,
    description: str,
    hulls: Collection[str] = (),
    photos: Collection[str] = (),
    source: str = BY_HAND,
    against_class: bool | None = None,
    subject: Subject | None = None,
) -> Nonconformity:
    """Opens a nonconformity and holds these hulls, and all that rest on `subject`, now or later.

    `photos` are attachments. The caller checks the role.
    """
    hulls = [meant(book, "hulls", hull) for hull in hulls]
    subject = subject and (subject[0], meant(book, *subject))
    if unknown := set(hulls) - book.by_key(HullState, hulls).keys():
        raise Refused(_("These hulls are not on record: {hulls}", hulls=some(sorted(unknown))), "hulls")
    said: dict[str, Any] = {
        "title": title,
        "description": description,
        "photos": list(photos),
        "against_class": against_class,
    }
    if subject and references.unknown(book, [subject]):
        raise Refused(_("“{key}” is not on record", key=subject[1]), "subject")
    raised = book.put(Nonconformity, source=source, opened_at=book.now, **said, **(_about(subject) if subject else {}))
    hold = {"nonconformity": raised.key, "why": raised.title, "placed_at": book.now}
    book.put_many(Hold, ({"hull": hull, **hold} for hull in sorted(set(hulls), key=natural)))
    return raised


def gaps_in(book: Reader, subject: Subject) -> list[Finding]:
    """A subject's missing evidence that no open nonconformity is about yet."""
    raised = [row for row in book.among(Nonconformity, "cause", [raised_on(subject)]) if row.closed_at is None]
    found = findings_on(book, [subject]).get(subject, [])
    return [f for f in found if f.verdict == MISSING and not any(belongs(f, row) for row in raised)]


def raise_lost_evidence(
    book: Book, subject: Subject, rules: Collection[str], description: str, photos: Collection[str] = ()
) -> Nonconformity:
    """Evidence that can no longer be had is disposed of like a failure, so that nobody needs to invent a number."""
    book.actor.require(STAFF)
    settle(book)
    gaps = [finding for finding in gaps_in(book, subject) if finding.rule in rules]
    if not gaps or set(rules) - {finding.rule for finding in gaps}:
        raise Refused(_("Choose evidence that is missing, and that no open nonconformity is about"), "rules")
    if not description.strip():
        raise Refused(_("Say why the evidence can no longer be had"), "description")
    said: dict[str, Any] = {
        "title": in_words(gaps[:1])[:TITLE_LENGTH],
        "description": description,
        "photos": list(photos),
    }
    return book.put(Nonconformity, source=LOST_EVIDENCE, opened_at=book.now, rules=rules, **said, **_about(subject))


def _about(subject: Subject) -> dict[str, Any]:
    return {"cause": raised_on(subject), "subject_kind": subject[0], "subject": subject[1]}


def batch_of(book: Reader, row: Nonconformity) -> list[tuple[Lot, list[Nonconformity]]]:
    """For a fault on a lot, the other deliveries of its batch, each with what already holds it by hand."""
    lot = book.get(Lot, row.subject) if row.subject_kind == "lots" and row.source != LOST_EVIDENCE else None
    others = same_batch(book, lot) if lot else []
    raised = raised_by_hand(book, (("lots", other.key) for other in others))
    return [
        (other, [each for each in raised.get(("lots", other.key), ()) if each.source != LOST_EVIDENCE])
        for other in others
    ]


def hold_batch(book: Book, number: str, lots: Collection[str]) -> None:
    book.actor.require(STAFF)
    row = book.need(Nonconformity, number)
    chosen = [lot for lot, _held_by in batch_of(book, row) if lot.key in lots]
    if not chosen or len(chosen) < len(set(lots)):
        raise Refused(_("Choose deliveries of the same batch"), "lots")
    against_class = bool(row.against_class) or any(f.needs_concession for f in findings_under(book, [row])[number])
    for lot in chosen:
        said = {"lot": lot.key, "batch": lot.supplier_lot, "first": row.subject, "number": number}
        title = _("Lot {lot} is from the same batch {batch} as lot {first}, which has the fault {number}", **said)
        raise_by_hand(
            book, title=title.english, description=row.title, against_class=against_class, subject=("lots", lot.key)
        )
