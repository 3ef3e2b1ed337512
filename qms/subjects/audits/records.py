"""What an auditor writes: spot checks, and a note on each hull."""

from datetime import date, datetime

from qms.core.roles import NOBODY, REVIEWERS
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.kinds import Record, in_order, kind

SOUND, REMARK, FINDING = "sound", "remark", "finding"
MARKS = {SOUND: _("Satisfactory"), REMARK: _("Remark"), FINDING: _("Finding")}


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
