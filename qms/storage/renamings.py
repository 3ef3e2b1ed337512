"""Hulls and lots that were given another code."""

from datetime import datetime

from qms.core.roles import NOBODY
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.kinds import Record, kind

RENAMEABLE = {"hulls": _("Hull"), "lots": _("Lot")}


@kind(
    "renamings",
    _("Renaming"),
    _("Renamings"),
    listed=("number", "of_kind", "old_code", "new_code", "renamed_at"),
    writers=NOBODY,
    when="renamed_at",
    voidable=False,
    numbered="RN",
)
class Renaming(Record, table=True):
    number: str = f.key(_("Number"))
    of_kind: str = f.choice(_("Kind"), RENAMEABLE, required=True)
    old_code: str = f.code(_("Old code"), required=True)
    new_code: str = f.code(_("New code"), required=True)
    renamed_at: datetime = f.moment(_("Renamed"), required=True)
    moved: list[list[str]] = f.data(_("Records that got another key"), required=True, managed=True)
    """The kind, the old key and the new key of each."""
