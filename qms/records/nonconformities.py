"""Nonconformities, and the holds that they place on hulls."""

from datetime import datetime

from qms.records import fields as f
from qms.records.kinds import Record, kind
from qms.records.relevance import Relevance
from qms.records.roles import NOBODY
from qms.records.sections import QUALITY
from qms.rules.standards import SURVEYED
from qms.text import _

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
