"""The society's audits (BKI 1.C.2.2.4.10 and 11), and what an auditor writes."""

from datetime import date, datetime

from qms.records import fields as f
from qms.records.kinds import Record, in_order, kind
from qms.records.roles import NOBODY, REVIEWERS
from qms.records.sections import CERTIFICATION
from qms.records.sharing import NOT_SHARED
from qms.text import _

ANNUAL = "annual"
AUDIT_KINDS = {ANNUAL: _("Annual audit"), "unannounced": _("Unannounced visit"), "internal": _("Internal audit")}
SOUND, REMARK, FINDING = "sound", "remark", "finding"
MARKS = {SOUND: _("Satisfactory"), REMARK: _("Remark"), FINDING: _("Finding")}


@kind(
    "audits",
    _("Audit"),
    _("Audits"),
    section=CERTIFICATION,
    about=_("Audits that were held, with their reports. The last annual one sets when the next is due."),
    listed=("held_on", "kind", "auditor", "next_on"),
    readers=REVIEWERS,
    when="held_on",
    validate=in_order("held_on", "next_on"),
    sharing=NOT_SHARED,
)
class Audit(Record, table=True):
    held_on: date = f.day(_("Held on"), key=True, required=True)
    kind: str = f.choice(_("Kind"), AUDIT_KINDS, key=True, required=True)
    auditor: str | None = f.code(_("Auditor"))
    next_on: date | None = f.day(_("Next audit"), future=True, help=_("Blank for a year after an annual audit."))
    report: str | None = f.file(_("The audit's report"))
    notes: str | None = f.notes()


@kind(
    "spot-checks",
    _("Spot check"),
    _("Spot checks"),
    listed=("number", "drawn_at", "auditor", "first_day", "last_day", "seed"),
    writers=NOBODY,
    readers=REVIEWERS,
    when="drawn_at",
    voidable=False,
    numbered="SC",
    validate=in_order("first_day", "last_day"),
)
class SpotCheck(Record, table=True):
    __tablename__ = "spot_check"

    number: str = f.key(_("Number"))
    auditor: str = f.prose(_("Auditor"), required=True)
    username: str = f.code(_("Auditor's account"), required=True)
    drawn_at: datetime = f.moment(_("Drawn"), required=True)
    first_day: date = f.day(_("Built from"), required=True)
    last_day: date = f.day(_("Built until"), required=True)
    size: int = f.whole(_("Hulls to check"), low=1, required=True)
    seed: str = f.code(_("Your seed"), required=True, help=_("Any words or number that the yard could not know."))
    population: list[str] | None = f.data(_("Hulls built in the period"), managed=True)
    drawn: list[str] | None = f.data(_("Hulls drawn"), mentions="hulls", managed=True)
    voided: list[str] | None = f.data(_("Hulls of the period that were voided"), managed=True)
    conclusion: str | None = f.prose(_("Conclusion"))


@kind(
    "audit-notes",
    _("Auditor's note"),
    _("Auditor's notes"),
    listed=("spot_check", "hull", "mark", "note", "nonconformity"),
    writers=NOBODY,
    readers=REVIEWERS,
    when="noted_at",
    voidable=False,
)
class AuditNote(Record, table=True):
    __tablename__ = "audit_note"

    spot_check: str = f.ref(_("Spot check"), "spot-checks", key=True, required=True)
    hull: str = f.ref(_("Hull"), "hulls", key=True, required=True)
    mark: str = f.choice(_("Mark"), MARKS, required=True)
    note: str | None = f.prose(_("Note"), longest=2000)
    noted_at: datetime = f.moment(_("Noted"), required=True)
    nonconformity: str | None = f.ref(_("Nonconformity"), "nonconformities")
