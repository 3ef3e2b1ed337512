"""A QA manager's decisions on nonconformities. Only services write these tables, so nobody can forge a decision."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from qms.core.roles import NOBODY
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import QUALITY
from qms.storage.kinds import Record, in_order, kind

REWORK, REPAIR, SCRAP, RETURN, USE_AS_IS = "rework", "repair", "scrap", "return", "use-as-is"
ENTRY_ERROR, LATE_EVIDENCE, HISTORY = "entry-error", "late-evidence", "history"
ACTIONS = {
    REWORK: _("Rework"),
    REPAIR: _("Repair"),
    SCRAP: _("Scrap"),
    RETURN: _("Return to supplier"),
    USE_AS_IS: _("Use as is"),
    ENTRY_ERROR: _("Entry error"),
    LATE_EVIDENCE: _("Evidence came late"),
    HISTORY: _("Left before the start date"),
}
MENDING = (REWORK, REPAIR)
"""These free a hull only once it passes inspection."""
EXCUSING = (USE_AS_IS, *MENDING)
"""These can free a hull whose finding still stands."""
CLERICAL = (ENTRY_ERROR, LATE_EVIDENCE, HISTORY)
"""These need no cause and no corrective action."""

NAMED, WHOLE, MATERIAL = "hulls", "subject", "material"
SCOPES = {NAMED: _("The named hulls"), WHOLE: _("The whole subject"), MATERIAL: _("The whole material")}


@kind(
    "dispositions",
    _("Disposition"),
    _("Dispositions"),
    section=QUALITY,
    about=_("Each decision on a nonconformity, concessions among them."),
    listed=("number", "nonconformity", "action", "concession", "decided_at", "withdrawn_at"),
    searched=("number", "concession"),
    writers=NOBODY,
    when="decided_at",
    voidable=False,
    numbered="DP",
    validate=in_order("lowest", "highest"),
    signed=True,
)
class Disposition(Record, table=True):
    number: str = f.key(_("Number"))
    nonconformity: str = f.ref(_("Nonconformity"), "nonconformities", required=True)
    action: str = f.choice(_("Decision"), ACTIONS, required=True)
    scope: str = f.choice(_("Covers"), SCOPES, required=True)
    grounds: str = f.prose(_("Grounds"), required=True, help=_("Why this is right, or what is to be done."))
    concession: str | None = f.code(_("Concession's reference"), evidence=True)
    concession_file: str | None = f.file(_("Concession's file"))
    gaps_accepted: bool | None = f.flag(_("Covers evidence that is missing"))
    material: str | None = f.code(_("Material"), index=True)
    rules: list[str] | None = f.many(f.code(_("Rules")))
    """For a concession on a material, the rules conceded."""
    lowest: Decimal | None = f.number(_("Lowest value conceded"), low=None)
    highest: Decimal | None = f.number(_("Highest value conceded"), low=None)
    decided_at: datetime = f.moment(_("Decided"), required=True)
    decided_by: str = f.code(_("Decided by"), required=True)
    withdrawn_at: datetime | None = f.moment(_("Withdrawn"))


@kind(
    "hull-dispositions",
    _("Hull's disposition"),
    _("Hulls' dispositions"),
    listed=("hull", "disposition", "nonconformity"),
    writers=NOBODY,
    voidable=False,
)
class Disposed(Record, table=True):
    """One hull that a disposition names."""

    __tablename__ = "hull_disposition"

    hull: str = f.key(_("Hull"), mentions="hulls")
    disposition: str = f.ref(_("Disposition"), "dispositions", key=True, required=True)
    nonconformity: str = f.ref(_("Nonconformity"), "nonconformities", required=True)
    covers: list[list[str]] | None = f.data(_("Findings covered"), managed=True)
    """The kind of subject, subject, rule and fingerprint of each."""
    evidence: list[dict[str, Any]] | None = f.data(_("Evidence covered"), managed=True)
    """A `Cover` for each of those findings."""
    links: list[list[str]] | None = f.data(_("What the hull rested on"), managed=True)
    """The hull's links to the nonconformity's subjects at the time of the decision, as `Links.to` returns them."""
    passed_at: datetime | None = f.moment(_("Passed inspection"))


@kind(
    "acceptances",
    _("Accepted finding"),
    _("Accepted findings"),
    listed=("subject", "rule", "disposition"),
    writers=NOBODY,
    voidable=False,
)
class Acceptance(Record, table=True):
    """A finding that a disposition covers for every hull, including later hulls."""

    disposition: str = f.ref(_("Disposition"), "dispositions", key=True, required=True)
    subject_kind: str = f.code(_("Kind of subject"), key=True, required=True)
    subject: str = f.prose(_("Subject"), key=True, required=True, index=True)
    rule: str = f.code(_("Rule"), key=True, required=True)
    fingerprint: str = f.code(_("Fingerprint of the values"), required=True)
    evidence: list[dict[str, Any]] | None = f.data(_("Evidence covered"), managed=True)


@kind(
    "reinspections",
    _("Inspection after rework"),
    _("Inspections after rework"),
    listed=("number", "hull", "nonconformity", "inspected_on", "passed"),
    writers=NOBODY,
    when="inspected_on",
    voidable=False,
    numbered="RI",
    signed=True,
)
class Reinspection(Record, table=True):
    """A `@guard` on this table can demand more of a rework or a repair before its hull is freed."""

    number: str = f.key(_("Number"))
    hull: str = f.ref(_("Hull"), "hulls", required=True)
    nonconformity: str = f.ref(_("Nonconformity"), "nonconformities", required=True)
    disposition: str = f.ref(_("Disposition"), "dispositions", required=True)
    inspected_on: date = f.day(_("Inspected on"), required=True)
    passed: bool = f.flag(_("Passed"), required=True)
    found: str = f.prose(_("What was inspected, and what was found"), required=True)
    photos: list[str] | None = f.many(f.file(_("Photographs")))
