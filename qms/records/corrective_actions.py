"""What is done so that a nonconformity does not recur."""

from collections.abc import Iterator
from datetime import date

from qms.errors import Problem
from qms.records import fields as f
from qms.records.kinds import Record, all_of, in_order, kind
from qms.records.roles import QA
from qms.records.sections import QUALITY
from qms.records.sharing import NOT_SHARED
from qms.text import _


def _checked_once_done(row: "CorrectiveAction") -> Iterator[Problem]:
    if row.done_on is None and (row.checked_on or row.effective is not None):
        yield Problem(_("An action is checked only once it is done"), "done_on")
    if row.effective is not None and row.checked_on is None:
        yield Problem(_("The day of the check is needed with its result"), "checked_on")


@kind(
    "corrective-actions",
    _("Corrective action"),
    _("Corrective actions"),
    section=QUALITY,
    about=_("What removes a nonconformity's cause, who does it by when, and whether it worked."),
    listed=("number", "nonconformity", "action", "owner", "due_on", "done_on", "effective"),
    searched=("number",),
    writers=QA,
    when="due_on",
    numbered="CA",
    validate=all_of(_checked_once_done, in_order("done_on", "checked_on")),
    sharing=NOT_SHARED,
)
class CorrectiveAction(Record, table=True):
    __tablename__ = "corrective_action"

    number: str = f.key(_("Number"))
    nonconformity: str = f.ref(_("Nonconformity"), "nonconformities", required=True)
    action: str = f.prose(_("What is to be done"), required=True)
    owner: str = f.code(_("Owner"), required=True)
    due_on: date = f.day(_("Due on"), future=True, required=True)
    done_on: date | None = f.day(_("Done on"), group=_("Done and checked"))
    checked_on: date | None = f.day(_("Checked on"))
    effective: bool | None = f.flag(_("It worked"))
    check: str | None = f.prose(_("How that was checked"))
