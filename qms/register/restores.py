"""Restores from a backup, and the production numbers that were used after that backup was made."""

from datetime import datetime

from qms.core.roles import NOBODY
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import YARD
from qms.storage.kinds import Record, kind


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
    """A mould's last number before a restore.

    Hulls made after the backup keep their numbers, but lost their records.
    """

    __tablename__ = "last_number"

    series: str = f.key(_("Mould"))
    last_number: str = f.code(_("Last used number"), required=True)
    restore: str = f.ref(_("Restore"), "restores", required=True)
