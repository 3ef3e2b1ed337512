"""What a change's page adds: what it calls for, and its checklist."""

from flask import Blueprint, flash, render_template
from flask.typing import ResponseReturnValue

from qms.errors import NotFound
from qms.records.changes import ChangeItem, DesignChange
from qms.records.derived import Finding, HullState, Link
from qms.records.kinds import kind_of
from qms.records.roles import OFFICE
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Draft
from qms.yard.conversions import assess
from web.access import allow
from web.context import reading
from web.controls import sections
from web.forms import Form
from web.links import url_to
from web.remedies import Remedies, Remedy, from_evidence, remedies_for
from web.slots import panel

pages = Blueprint("changes", __name__)


@panel("changes", 10, shows=("change-items",))
def assessment(change: DesignChange) -> str:
    book = reading()
    ((_change, found),) = assess(book, [change])
    hulls = book.count(Link, Link.subject == change.key, Link.subject_kind == "changes")
    return render_template("panels/change.html", change=change, found=found, hulls=hulls, today=book.calendar.today)


@pages.route("/changes/<code:key>/items/<code>", methods=["GET", "POST"])
@allow(OFFICE)
def close_item(key: str, code: str) -> ResponseReturnValue:
    ((change, found),) = assess(reading(), [reading().need(DesignChange, key)])
    item = next((item for item in found.checklist if item.code == code), None)
    if item is None:
        raise NotFound(_("“{key}” is not on this change's checklist", key=code))
    kind, form = kind_of(ChangeItem), Form({"done_on": reading().calendar.today})

    def save(book: Book) -> str:
        book.enter([Draft(kind, form.cells(kind) | {"change": key, "item": code}, new=True)])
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
