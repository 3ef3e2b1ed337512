"""The installation's own history: restores, which are in the ledger, and notes, which are not."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from qms.records import fields as f
from qms.records.kinds import Record, kind
from qms.records.roles import NOBODY
from qms.records.sections import YARD
from qms.text import _


class Note(SQLModel, table=True):
    """Such as the time of the last backup, which must not move the ledger's head."""

    __tablename__ = "upkeep_note"

    name: str = Field(primary_key=True)
    value: str


@kind(
    "restores",
    _("Restore"),
    _("Restores"),
    section=YARD,
    about=_("Each time the yard was brought back from a backup, and how far that backup reached."),
    listed=("number", "restored_at", "file", "entries", "last_entry_at"),
    writers=NOBODY,
    voidable=False,
    numbered="RS",
)
class Restore(Record, table=True):
    number: str = f.key(_("Restore"))
    restored_at: datetime = f.moment(_("Restored at"), required=True)
    file: str = f.code(_("Backup file"), required=True)
    entries: int = f.whole(_("Ledger entries in the backup"), required=True)
    last_entry_at: datetime = f.moment(_("Its last entry was made at"), required=True)
    head: str = f.code(_("Hash of its last entry"), required=True)
    numbers_given: bool | None = f.flag(_("Last used numbers given"))


@kind(
    "last-numbers",
    _("Last used number"),
    _("Last used numbers"),
    listed=("series", "last_number", "restore"),
    writers=NOBODY,
)
class LastNumber(Record, table=True):
    """Hulls made after a backup carry their numbers, though a restore has lost their records."""

    __tablename__ = "last_number"

    series: str = f.key(_("Mould"))
    last_number: str = f.code(_("Last used number"), required=True)
    restore: str = f.ref(_("Restore"), "restores", required=True)


@kind(
    "clock-checks",
    _("Clock check"),
    _("Clock checks"),
    listed=("number", "checked_at", "clock_had_shown", "comment"),
    writers=NOBODY,
    voidable=False,
    numbered="CK",
)
class ClockCheck(Record, table=True):
    """An administrator's word that the clock is right, after it had gone backwards."""

    __tablename__ = "clock_check"

    number: str = f.key(_("Number"))
    checked_at: datetime = f.moment(_("Checked"), required=True)
    clock_had_shown: str = f.code(_("Latest time that the clock had shown"), required=True)
    comment: str = f.prose(_("What was wrong"), required=True)
