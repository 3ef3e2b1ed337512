"""The panel on a design change's page: what the change requires, and its checklist."""

from flask import Blueprint, flash, render_template
from flask.typing import ResponseReturnValue

from qms.core.errors import NotFound
from qms.core.roles import OFFICE
from qms.core.text import _
from qms.storage.derived import Finding, HullState, Link
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.changes.records import ChangeItem, DesignChange
from qms.subjects.changes.services import assess
from web.common.access import allow
from web.common.context import reading
from web.common.controls import sections
from web.common.forms import Form
from web.common.links import url_to
from web.common.remedies import Remedies, Remedy, from_evidence, remedies_for
from web.common.slots import panel

pages = Blueprint("changes", __name__)


@panel("changes", 10, shows=("change-items",))
def assessment(change: DesignChange) -> str:
    tx = reading()
    ((_change, found),) = assess(tx, [change])
    hulls = tx.count(Link, Link.subject == change.key, Link.subject_kind == "changes")
    return render_template(
        "changes/change_panel.html", change=change, found=found, hulls=hulls, today=tx.calendar.today
    )


@pages.route("/changes/<code:key>/items/<code>", methods=["GET", "POST"])
@allow(OFFICE)
def close_item(key: str, code: str) -> ResponseReturnValue:
    ((change, found),) = assess(reading(), [reading().get_or_raise(DesignChange, key)])
    item = next((item for item in found.checklist if item.code == code), None)
    if item is None:
        raise NotFound(_("“{key}” is not on this change's checklist", key=code))
    kind, form = kind_of(ChangeItem), Form({"done_on": reading().calendar.today})

    def save(tx: WriteTransaction) -> str:
        tx.enter([Draft(kind, form.cells(kind) | {"change": key, "item": code}, new=True)])
        return url_to("changes", key) + "#checklist"

    if done := form.submit(save):
        flash(str(_("{kind} saved.", kind=kind.singular)))
        return done
    return form.page("changes/item.html", change=change, item=item, sections=sections(kind, form, kind.keys))


@remedies_for("change")
def _remedies(hull: HullState, finding: Finding) -> Remedies:
    if finding.rule == "change.documents":
        yield Remedy(_("Checklist"), f"{url_to('changes', finding.subject)}#checklist")
    else:
        yield from from_evidence(hull, finding)
