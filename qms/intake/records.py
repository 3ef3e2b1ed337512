"""The yard's own column headings, uploads that wait for confirmation, and receipts of submissions."""

from collections.abc import Iterable
from datetime import datetime

from sqlmodel import Field

from qms.core.errors import Problem
from qms.core.roles import STAFF
from qms.core.text import _
from qms.rows import Row
from qms.storage import fields as f
from qms.storage.declarations import NOT_SHARED, YARD
from qms.storage.kinds import Record, kind, kinds

LEFT_OUT = "-"


def _names_a_field(row: "ColumnMatch") -> Iterable[Problem]:
    target = kinds().get(row.kind)
    if target is None:
        yield Problem(_("“{name}” is no kind of record", name=row.kind), "kind")
    elif row.field != LEFT_OUT and ((spec := target.spec_for(row.field)) is None or spec.managed):
        yield Problem(_("{kind} have no such field to enter", kind=target.plural), "field")


@kind(
    "column-matches",
    _("Column match"),
    _("Column matches"),
    section=YARD,
    about=_("Headings in the yard's own spreadsheets, and the fields that imports read them as."),
    listed=("heading", "kind", "field"),
    writers=STAFF,
    validate=_names_a_field,
    sharing=NOT_SHARED,
)
class ColumnMatch(Record, table=True):
    __tablename__ = "column_match"

    kind: str = f.key(_("Kind of record"), help=_("As commands name it, such as mouldings."))
    heading: str = f.code(_("Heading in the file"), key=True, required=True, lower=True)
    field: str = f.code(
        _("Field"), required=True, help=_("As an export names it, or a hyphen to leave the column out.")
    )


class WaitingUpload(Row, table=True):
    """An upload that waits for the user to confirm it. The last four fields are for an import of spreadsheets."""

    __tablename__ = "waiting_upload"

    token: str = Field(primary_key=True)
    owner: str
    at: datetime
    choices: str
    """How the files are to be read, as JSON."""
    turn: int
    """How often the preview has been sent back."""
    seen: str | None = None
    """The digest of the preview that was last confirmed."""
    done: str | None = None
    """What the import did, as JSON. It is written in the import's own transaction."""


class WaitingFile(Row, table=True):
    __tablename__ = "waiting_file"

    upload: str = Field(primary_key=True)
    position: int = Field(primary_key=True)
    name: str
    content: bytes


class Receipt(Row, table=True):
    digest: str = Field(primary_key=True)
    at: datetime
    result: str
