"""Corrections of shared values that need a QA manager's review, and the outcome of each review."""

from datetime import datetime

from qms.core.roles import NOBODY
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import QUALITY
from qms.storage.kinds import Record, kind

CHANGED, FILLED, LIMIT, CLEARED = "changed", "filled", "limit", "cleared"
GROUNDS = {
    CHANGED: _("A value that other hulls rest on was changed"),
    FILLED: _("A blank was filled on a record that fails"),
    LIMIT: _("A limit was entered for hulls that are already built"),
    CLEARED: _("A failure was cleared or narrowed"),
}
ACCEPTED, PUT_BACK = "accepted", "put-back"
OUTCOMES = {ACCEPTED: _("Accepted"), PUT_BACK: _("Put back")}


@kind(
    "reviews",
    _("Review"),
    _("Reviews"),
    section=QUALITY,
    about=_("Corrections that bear on other hulls. Those hulls cannot be released until a QA manager has looked."),
    listed=("number", "record", "grounds", "opened_at", "opened_by", "outcome"),
    searched=("number",),
    writers=NOBODY,
    when="opened_at",
    voidable=False,
    numbered="RV",
)
class Review(Record, table=True):
    number: str = f.key(_("Number"))
    record_kind: str = f.code(_("Kind of record"), required=True)
    record: str = f.prose(_("Record"), required=True, index=True)
    grounds: str = f.choice(_("Why it needs a review"), GROUNDS, required=True)
    accepted_entry: int = f.whole(_("Ledger entry with the last accepted values"), required=True)
    """0 if the record is new."""
    opened_at: datetime = f.moment(_("Opened"), required=True)
    opened_by: str = f.prose(_("Corrected by"), required=True)
    reach: list[list[str]] = f.data(_("Reach"), required=True, managed=True)
    verdicts: list[list[str]] | None = f.data(_("Verdicts that changed"), managed=True)
    """The kind of subject, the subject, the rule, and the verdicts before and after."""
    causes: list[str] | None = f.data(_("Causes of the failures that it cleared"), managed=True)
    recalled: list[str] | None = f.data(_("Hulls that stay on the recall list meanwhile"), managed=True)
    outcome: str | None = f.choice(_("Outcome"), OUTCOMES, index=True)
    comment: str | None = f.prose(_("Comment"))
    closed_at: datetime | None = f.moment(_("Reviewed"))
    closed_by: str | None = f.prose(_("Reviewed by"))
