"""Changes to a type or its process, conversions of one hull, and their checklists."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from qms.core.errors import Problem
from qms.core.standards import SURVEYED
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import DESIGNS, Sharing
from qms.storage.kinds import Record, all_of, in_order, kind
from qms.subjects.changes.rules import ALTERATIONS


def _work_is_dated(row: "DesignChange") -> Iterator[Problem]:
    """A change touches no hull until its work has begun."""
    completed = row.completion_on and row.completion_on <= row.raised_on
    if row.work_from is None and (completed or row.work_until or row.inclined_on):
        yield Problem(_("The other dates show that the work has begun. Say on which day"), "work_from")


@kind(
    "changes",
    _("Change"),
    _("Changes and conversions"),
    section=DESIGNS,
    about=_("A change to a type, its process or one hull. Hulls built to it before its approval are held."),
    listed=("change", "title", "type", "hull", "work_from", "approved_on"),
    searched=("change", "title"),
    when="raised_on",
    numbered="CH",
    sets_limits=True,
    validate=all_of(in_order("work_from", "work_until"), in_order("work_from", "completion_on"), _work_is_dated),
    applies=[SURVEYED],
    sharing=Sharing(unread="title", reach=("type", "hull"), renewal="reported_on inclining_planned_on"),
    may_predate_hull=True,
)
class DesignChange(Record, table=True):
    __tablename__ = "design_change"

    change: str = f.key(_("Number"))
    title: str = f.code(_("What is changed"), required=True)
    type: str = f.ref(_("Hull type"), "types", required=True)
    hull: str | None = f.ref(_("Hull"), "hulls", help=_("For a conversion of one hull. Blank for the whole type."))
    raised_on: date = f.day(_("Raised on"), required=True)
    alters: list[str] = f.many(f.choice(_("It alters"), ALTERATIONS, required=True))
    work_from: date | None = f.day(
        _("Work began on"), group=_("Dates"), help=_("Hulls of the type built from this day on are built to it.")
    )
    work_until: date | None = f.day(_("Last day built to it"), help=_("Only if a change to a type was given up."))
    completion_on: date | None = f.day(_("Completion, planned or actual"), future=True)
    lightship_kg: Decimal | None = f.number(_("Lightship mass"), "kg", low=1, group=_("Mass and inclining test"))
    added_kg: Decimal | None = f.number(_("Mass added"), "kg")
    removed_kg: Decimal | None = f.number(_("Mass removed"), "kg")
    inclining_planned_on: date | None = f.day(_("Inclining test planned for"), future=True)
    inclined_on: date | None = f.day(_("Inclining test made on"))
    reported_on: date | None = f.day(_("Reported to the society on"), group=_("Approval"))
    approved_on: date | None = f.day(_("Approved on"))
    approval: str | None = f.code(_("Society's reference"), evidence=True)
    approval_file: str | None = f.file(_("Letter of approval"))
    notes: str | None = f.notes()


@kind(
    "change-items",
    _("Checklist item"),
    _("Checklist items of changes"),
    about=_("Closes one item on a change's checklist, with its document or with why it does not apply."),
    listed=("change", "item", "done_on", "reference", "waived"),
    when="done_on",
    sharing=Sharing(reach=("change",)),
)
class ChangeItem(Record, table=True):
    __tablename__ = "change_item"

    change: str = f.ref(_("Change"), "changes", key=True, required=True)
    item: str = f.code(_("Item"), lower=True, key=True, required=True)
    done_on: date = f.day(_("Submitted or checked on"), required=True)
    reference: str | None = f.code(_("Document's number, or what was found"), evidence=True)
    file: str | None = f.file(_("Document"))
    waived: str | None = f.code(_("Or why it does not apply"), evidence=True)
