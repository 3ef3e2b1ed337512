"""What the yard's own column headings stand for."""

from collections.abc import Iterable

from qms.errors import Problem
from qms.records import fields as f
from qms.records.kinds import Record, kind, kinds
from qms.records.roles import STAFF
from qms.records.sections import YARD
from qms.records.sharing import NOT_SHARED
from qms.text import _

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
