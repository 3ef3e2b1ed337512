"""Ticking the items of one hull on a tablet, and what follows a refusal."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.roles import QA, STAFF
from qms.core.text import _
from qms.register.types import HullType
from qms.storage.derived import Finding, HullState, Status
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from qms.subjects.inspection import services
from qms.subjects.inspection.progress import members_of, progress_by_hull, progress_of
from qms.subjects.inspection.records import Examination, InspectionLot
from qms.subjects.inspection.rules import Outcome
from qms.subjects.inspection.schemes import VERIFIED_BY_PRODUCT
from qms.subjects.inspection.services import free, freeable
from web.common.access import allow
from web.common.context import reading
from web.common.display import button, may
from web.common.forms import Form
from web.common.remedies import Remedies, link_to_page, remedies_for
from web.common.slots import panel

pages = Blueprint("examinations", __name__)


def _results(form: Form) -> dict[str, bool]:
    ticked = {name: value for name, value in form.values.items() if name.startswith("item:") and value in ("yes", "no")}
    return {form[name.replace("item:", "name:")]: value == "yes" for name, value in ticked.items()}


@pages.route("/inspections/<code:key>/sample", methods=["GET", "POST"])
@allow(STAFF)
def sample(key: str) -> ResponseReturnValue:
    progress, form, unit = progress_of(reading(), key), Form(), request.args.get("unit", "")
    if not form.sent and unit not in progress.to_sample:
        return redirect(url_for("inspections.show", key=key))

    def save(tx: WriteTransaction) -> str:
        services.tick_sample(tx, key, unit, _results(form), form["found"])
        now = progress_of(tx, key)
        others = [each for each in now.to_sample if each != unit]
        if others and now.outcome is progress.outcome:
            return url_for(".sample", key=key, unit=others[0])
        return url_for("inspections.show", key=key)

    if done := form.submit(save):
        flash(str(_("{unit} is saved.", unit=unit)))
    items = progress.to_sample.get(unit, [])
    return done or form.page("inspection/tick.html", progress=progress, unit=unit, items=items, sampling=True)


@pages.route("/hulls/<code:key>/examine", methods=["GET", "POST"])
@allow(STAFF)
def examine(key: str) -> ResponseReturnValue:
    tx, form = reading(), Form()
    items, progress = services.items_for(tx, key), progress_by_hull(tx, [key]).get(key)
    awaited = progress.awaited(key) if progress else []
    if not form.sent and progress and progress.outcome is Outcome.OPEN:
        return redirect(url_for("inspections.show", key=progress.lot.key))

    def save(tx: WriteTransaction) -> str:
        services.examine(tx, key, _results(form), form["found"])
        if not progress or not awaited:
            return url_for("hulls.show", key=key)
        others = [hull for hull in members_of(tx, progress.lot.key) if hull != key and progress.awaited(hull)]
        states = tx.by_key(HullState, others)
        following = next((hull for hull in others if states[hull].status != Status.SCRAPPED), None)
        return url_for(".examine", key=following) if following else url_for("inspections.show", key=progress.lot.key)

    if done := form.submit(save):
        flash(str(_("{unit} is saved.", unit=key)))
    return done or form.page("inspection/tick.html", progress=progress, unit=key, items=items, awaited=awaited)


@pages.route("/inspections/<code:key>/items", methods=["GET", "POST"])
@allow(QA)
def name_items(key: str) -> ResponseReturnValue:
    progress = progress_of(reading(), key)
    form = Form({"items": progress.required, "named_by": progress.lot.named_by})

    def save(tx: WriteTransaction) -> str:
        services.name_items(tx, key, form.values.getlist("items"), form["named_by"])
        return url_for("inspections.show", key=key)

    return form.submit(save) or form.page("inspection/items.html", progress=progress)


@pages.route("/inspections/<code:key>/free", methods=["GET", "POST"])
@allow(QA)
def free_hulls(key: str) -> ResponseReturnValue:
    progress = progress_of(reading(), key)
    hulls = list(freeable(reading(), progress))
    form = Form({"hulls": hulls})

    def save(tx: WriteTransaction) -> str:
        free(tx, key, form.values.getlist("hulls"), form["grounds"])
        return url_for("inspections.show", key=key)

    return form.submit(save) or form.page("inspection/free.html", lot=progress.lot, hulls=hulls)


@pages.route("/examinations/<code:key>/void", methods=["GET", "POST"])
@allow(QA)
def void(key: str) -> ResponseReturnValue:
    form = Form()

    def save(tx: WriteTransaction) -> str:
        tx.void(Examination, [key], form["reason"])
        return url_for("records.show", kind_name="examinations", key=key)

    return form.submit(save, confirm=True) or form.page(
        "records/void.html",
        name=_("Examination {number}", number=key),
        facts_shown=(kind_of(Examination), reading().get_or_raise(Examination, key)),
    )


@panel("examinations.actions")
def void_button(examination: Examination) -> str | None:
    return button(url_for("examinations.void", key=examination.key), _("Void")) if may(QA) else None


@panel("hulls", 40, shows=("examinations", "inspection-members"))
def inspection_of_hull(hull: HullState) -> str | None:
    tx = reading()
    progress, examinations = (
        progress_by_hull(tx, [hull.key]).get(hull.key),
        tx.where_in(Examination, "hull", [hull.key]),
    )
    if not (progress or examinations or tx.every(HullType)[hull.type].scheme == VERIFIED_BY_PRODUCT):
        return None
    return render_template("inspection/hull_panel.html", hull=hull, progress=progress, examinations=examinations)


@remedies_for("inspection-hull", "inspection-lot", "inspection-delivery")
def _remedies(_hull: HullState, finding: Finding) -> Remedies:
    key = finding.subject
    if finding.subject_kind == "hulls":
        yield link_to_page(_("Examine this hull"), "examinations.examine", key=key)
        return
    sampled = [lot.key for lot in reading().where_in(InspectionLot, "delivery", [key]) if not lot.abandoned_at]
    for lot in sampled if finding.subject_kind == "lots" else [key]:
        yield link_to_page(_("Inspect the sample"), "inspections.show", key=lot)
