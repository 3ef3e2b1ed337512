"""Services that raise a nonconformity by hand, record its cause, close it and reopen it."""

from collections.abc import Collection, Iterable
from typing import Any

from qms.core.checks import MISSING
from qms.core.codes import natural
from qms.core.errors import Problem, Refused
from qms.core.roles import QA, STAFF
from qms.core.text import _, abbreviated_list
from qms.gate.cases import Stage, case_of, cases
from qms.gate.decisions import Ruling, dispose, objections, require_case_seen
from qms.gate.evidence import Subject, findings_on
from qms.gate.holds import TITLE_LENGTH, belongs, findings_under, in_words, raised_by_hand, raised_on, reopening_draft
from qms.gate.recompute import recompute
from qms.gate.records import dispositions as d
from qms.gate.records.nonconformities import BY_HAND, LOST_EVIDENCE, Hold, Nonconformity
from qms.gate.records.reviews import Review
from qms.gate.trace import same_batch
from qms.register.clock import require_right_time
from qms.register.materials import Lot
from qms.storage import references
from qms.storage.codes import resolve_code
from qms.storage.derived import Finding, HullState
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction


def raise_by_hand(
    tx: WriteTransaction,
    *,
    title: str,
    description: str,
    hulls: Collection[str] = (),
    photos: Collection[str] = (),
    source: str = BY_HAND,
    against_class: bool | None = None,
    subject: Subject | None = None,
) -> Nonconformity:
    """Opens a nonconformity.

    It holds these hulls, and every hull that depends on `subject` now or later. `photos` are the hashes of attachments.
    The caller checks the role.
    """
    hulls = [resolve_code(tx, "hulls", hull) for hull in hulls]
    subject = subject and (subject[0], resolve_code(tx, *subject))
    if unknown := set(hulls) - tx.by_key(HullState, hulls).keys():
        raise Refused(_("These hulls are not on record: {hulls}", hulls=abbreviated_list(sorted(unknown))), "hulls")
    cells: dict[str, Any] = {
        "title": title,
        "description": description,
        "photos": list(photos),
        "against_class": against_class,
    }
    if subject and references.unknown(tx, [subject]):
        raise Refused(_("“{key}” is not on record", key=subject[1]), "subject")
    raised = tx.put(Nonconformity, source=source, opened_at=tx.now, **cells, **(_about(subject) if subject else {}))
    hold = {"nonconformity": raised.key, "why": raised.title, "placed_at": tx.now}
    tx.put_many(Hold, ({"hull": hull, **hold} for hull in sorted(set(hulls), key=natural)))
    return raised


def gaps_in(tx: ReadTransaction, subject: Subject) -> list[Finding]:
    """A subject's missing evidence that no open nonconformity is about yet."""
    raised = [row for row in tx.where_in(Nonconformity, "cause", [raised_on(subject)]) if row.closed_at is None]
    found = findings_on(tx, [subject]).get(subject, [])
    return [f for f in found if f.verdict == MISSING and not any(belongs(f, row) for row in raised)]


def raise_lost_evidence(
    tx: WriteTransaction, subject: Subject, rules: Collection[str], description: str, photos: Collection[str] = ()
) -> Nonconformity:
    """Opens a nonconformity for evidence that cannot be obtained, so that nobody needs to invent a value."""
    tx.actor.require(STAFF)
    recompute(tx)
    gaps = [finding for finding in gaps_in(tx, subject) if finding.rule in rules]
    if not gaps or set(rules) - {finding.rule for finding in gaps}:
        raise Refused(_("Choose evidence that is missing, and that no open nonconformity is about"), "rules")
    if not description.strip():
        raise Refused(_("Say why the evidence can no longer be had"), "description")
    cells: dict[str, Any] = {
        "title": in_words(gaps[:1])[:TITLE_LENGTH],
        "description": description,
        "photos": list(photos),
    }
    return tx.put(Nonconformity, source=LOST_EVIDENCE, opened_at=tx.now, rules=rules, **cells, **_about(subject))


def _about(subject: Subject) -> dict[str, Any]:
    return {"cause": raised_on(subject), "subject_kind": subject[0], "subject": subject[1]}


def batch_of(tx: ReadTransaction, row: Nonconformity) -> list[tuple[Lot, list[Nonconformity]]]:
    """For a fault on a lot, the other deliveries of its batch, each with the faults reported on it."""
    lot = tx.get(Lot, row.subject) if row.subject_kind == "lots" and row.source != LOST_EVIDENCE else None
    others = same_batch(tx, lot) if lot else []
    raised = raised_by_hand(tx, (("lots", other.key) for other in others))
    return [
        (other, [each for each in raised.get(("lots", other.key), ()) if each.source != LOST_EVIDENCE])
        for other in others
    ]


def hold_batch(tx: WriteTransaction, number: str, lots: Collection[str]) -> None:
    tx.actor.require(STAFF)
    row = tx.get_or_raise(Nonconformity, number)
    chosen = [lot for lot, _held_by in batch_of(tx, row) if lot.key in lots]
    if not chosen or len(chosen) < len(set(lots)):
        raise Refused(_("Choose deliveries of the same batch"), "lots")
    against_class = bool(row.against_class) or any(f.needs_concession for f in findings_under(tx, [row])[number])
    for lot in chosen:
        arguments = {"lot": lot.key, "batch": lot.supplier_lot, "first": row.subject, "number": number}
        title = _("Lot {lot} is from the same batch {batch} as lot {first}, which has the fault {number}", **arguments)
        raise_by_hand(
            tx, title=title.english, description=row.title, against_class=against_class, subject=("lots", lot.key)
        )


def record_cause(
    tx: WriteTransaction,
    number: str,
    root_cause: str,
    no_action_reason: str = "",
    photos: Collection[str] = (),
    reason: str = "",
) -> None:
    """Adds `photos` to the photographs on record. Changing an earlier text needs a `reason`."""
    tx.actor.require(QA)
    row = tx.get_or_raise(Nonconformity, number)
    if row.closed_at:
        raise Refused(_("{number} is closed", number=number))
    erase = ["no_action_reason"] if row.no_action_reason and not no_action_reason.strip() else []
    tx.put(Nonconformity, reason, erase=erase, number=number, root_cause=root_cause, no_action_reason=no_action_reason)
    tx.put(Nonconformity, "Photographs added", number=number, photos=[*(row.photos or ()), *photos])


def close(tx: WriteTransaction, numbers: Collection[str]) -> None:
    """Closes all of these nonconformities, or none of them."""
    tx.actor.require(QA)
    require_right_time(tx)
    recompute(tx)
    found = cases(tx, [tx.get_or_raise(Nonconformity, number) for number in numbers])
    due = {number: case for number, case in found.items() if case.stage is not Stage.CLOSED}
    if lacks := [
        _("{number}: {lack}", number=n, lack=message) for n, case in due.items() for _stage, message in case.lacks()
    ]:
        tx.refusal = Refused(map(Problem, lacks))
        raise tx.refusal
    tx.put_many(Nonconformity, ({"number": n, "closed_at": tx.now, "closed_by": tx.actor.name} for n in due))


def decide(tx: WriteTransaction, number: str, ruling: Ruling) -> None:
    """Records a decision.

    A clerical decision, such as an entry error, also closes the case if nothing is left to do.
    """
    dispose(tx, number, ruling)
    if ruling.action in d.CLERICAL and case_of(tx, number).stage is Stage.READY:
        close(tx, [number])


def close_as_clerical(tx: WriteTransaction, numbers: Collection[str], action: str, grounds: str) -> None:
    """Frees the hulls of many nonconformities and closes them, all or none, with no corrective action."""
    tx.actor.require(QA)
    if action not in d.CLERICAL:
        raise Refused(_("Only an entry error, late evidence or history closes in one step"), "action")
    recompute(tx)
    found = cases(tx, [tx.get_or_raise(Nonconformity, number) for number in numbers])
    for case in found.values():
        require_case_seen(tx, case)
    rulings = {
        number: Ruling(action, grounds, list(case.held), d.NAMED if action == d.HISTORY else d.WHOLE)
        for number, case in found.items()
    }
    if problems := [problem for n, ruling in rulings.items() for problem in objections(tx, found[n], ruling)]:
        raise Refused(problems)
    for number, ruling in rulings.items():
        dispose(tx, number, ruling)
    close(tx, numbers)


def reopen(tx: WriteTransaction, number: str, reason: str) -> None:
    tx.actor.require(QA)
    if not reason.strip():
        raise Refused(_("Reopening needs a reason"), "reason")
    tx.put_drafts([reopening_draft(tx.get_or_raise(Nonconformity, number).key, reason)])


def cleared_by(tx: ReadTransaction, reviews: Iterable[Review]) -> list[str]:
    """The open nonconformities whose failures these corrections removed from the records."""
    causes = (cause for review in reviews for cause in review.causes or ())
    rows = [row for row in tx.where_in(Nonconformity, "cause", causes) if row.closed_at is None]
    only_clerical = (
        number
        for number, case in cases(tx, rows).items()
        if not case.findings and all(each.action in d.CLERICAL for each in case.in_force)
    )
    return sorted(only_clerical, key=natural)
