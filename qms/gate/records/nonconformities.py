"""Nonconformities, the holds that they place on hulls, and their corrective actions."""

from collections.abc import Iterator
from datetime import date, datetime

from qms.core.errors import Problem
from qms.core.roles import NOBODY, QA
from qms.core.standards import SURVEYED
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import NOT_SHARED, QUALITY, Relevance
from qms.storage.kinds import Record, all_of, in_order, kind

BY_RULE, BY_HAND, LOST_EVIDENCE, AUDIT, COMPLAINT = "rule", "hand", "lost-evidence", "audit", "complaint"
SOURCES = {
    BY_RULE: _("A rule"),
    BY_HAND: _("Seen in the yard"),
    LOST_EVIDENCE: _("Evidence that cannot be had"),
    AUDIT: _("An audit"),
    COMPLAINT: _("A customer"),
}


@kind(
    "nonconformities",
    _("Nonconformity"),
    _("Nonconformities"),
    section=QUALITY,
    about=_("One for each cause of a failure. It holds every hull that the cause touches."),
    listed=("number", "title", "opened_at", "closed_at"),
    searched=("number", "title"),
    writers=NOBODY,
    when="opened_at",
    voidable=False,
    numbered="NC",
    relevance=Relevance(only=[([SURVEYED], "against_class")]),
)
class Nonconformity(Record, table=True):
    number: str = f.key(_("Number"))
    title: str = f.prose(_("Title"), required=True)
    description: str | None = f.prose(_("What was found"))
    source: str | None = f.choice(_("Raised by"), SOURCES)
    against_class: bool | None = f.flag(
        _("Against a class rule"), help=_("If so, using a hull as it is needs the society's concession.")
    )
    photos: list[str] | None = f.many(f.file(_("Photographs")))
    opened_at: datetime = f.moment(_("Opened"), required=True, index=True)
    cause: str | None = f.prose(_("Cause's identity"), index=True, managed=True)
    subject_kind: str | None = f.code(_("Kind of subject"), managed=True)
    subject: str | None = f.prose(_("Subject"), managed=True)
    rules: list[str] | None = f.many(f.code(_("Rules"), managed=True))
    failed_again: int | None = f.whole(_("Failed again after ledger entry"), managed=True)
    """Only version 0.1.0 wrote this."""
    root_cause: str | None = f.prose(_("Cause"), help=_("Why it happened, so that it can be kept from recurring."))
    no_action_reason: str | None = f.prose(_("Why no corrective action is needed"))
    closed_at: datetime | None = f.moment(_("Closed"), index=True, managed=True)
    closed_by: str | None = f.code(_("Closed by"), managed=True)


@kind(
    "holds",
    _("Hold"),
    _("Holds"),
    listed=("hull", "nonconformity", "why", "placed_at", "lifted_at"),
    writers=NOBODY,
    when="placed_at",
    voidable=False,
)
class Hold(Record, table=True):
    hull: str = f.key(_("Hull"), mentions="hulls")
    nonconformity: str = f.ref(_("Nonconformity"), "nonconformities", key=True, required=True)
    why: str = f.prose(_("Why"), required=True)
    subject_kind: str | None = f.code(_("Kind of subject"))
    subject: str | None = f.prose(_("Subject"))
    placed_at: datetime = f.moment(_("Held since"), required=True)
    lifted_at: datetime | None = f.moment(_("Freed"))
    lifted_by: str | None = f.ref(_("Freed by"), "dispositions")


def _checked_once_done(row: "CorrectiveAction") -> Iterator[Problem]:
    if row.done_on is None and (row.checked_on or row.effective is not None):
        yield Problem(_("An action is checked only once it is done"), "done_on")
    if row.effective is not None and row.checked_on is None:
        yield Problem(_("The day of the check is needed with its result"), "checked_on")


@kind(
    "corrective-actions",
    _("Corrective action"),
    _("Corrective actions"),
    section=QUALITY,
    about=_("What removes a nonconformity's cause, who does it by when, and whether it worked."),
    listed=("number", "nonconformity", "action", "owner", "due_on", "done_on", "effective"),
    searched=("number",),
    writers=QA,
    when="due_on",
    numbered="CA",
    validate=all_of(_checked_once_done, in_order("done_on", "checked_on")),
    sharing=NOT_SHARED,
)
class CorrectiveAction(Record, table=True):
    __tablename__ = "corrective_action"

    number: str = f.key(_("Number"))
    nonconformity: str = f.ref(_("Nonconformity"), "nonconformities", required=True)
    action: str = f.prose(_("What is to be done"), required=True)
    owner: str = f.code(_("Owner"), required=True)
    due_on: date = f.day(_("Due on"), future=True, required=True)
    done_on: date | None = f.day(_("Done on"), group=_("Done and checked"))
    checked_on: date | None = f.day(_("Checked on"))
    effective: bool | None = f.flag(_("It worked"))
    check: str | None = f.prose(_("How that was checked"))
