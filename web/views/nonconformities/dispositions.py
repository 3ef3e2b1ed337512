"""A QA manager's forms on a nonconformity: decide, inspect, withdraw."""

from flask import Blueprint, flash, render_template, request
from flask.typing import ResponseReturnValue

from qms.core.codes import natural
from qms.core.roles import QA
from qms.core.text import _
from qms.gate import decisions, nonconformities
from qms.gate.cases import Case, case_of
from qms.gate.decisions import Ruling, gaps_within, needs_concession, scopes_for
from qms.gate.records import dispositions as d
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form
from web.common.links import url_to
from web.common.remedies import Remedy, remedies
from web.common.slots import panel

pages = Blueprint("dispositions", __name__)
ALL_HELD = "all"
EFFECTS = {
    d.REWORK: _("The hull is worked on again. It stays held until it passes inspection."),
    d.REPAIR: _("The fault is repaired. The hull stays held until it passes inspection."),
    d.SCRAP: _("The hulls are scrapped, and can never be released."),
    d.RETURN: _("What is left of the delivery goes back. Hulls made from it stay held, and need their own decision."),
    d.USE_AS_IS: _("The hulls are freed at the values now on record. A worse value or a new failure holds them again."),
    d.ENTRY_ERROR: _("The record was wrong and has been corrected. No corrective action is needed."),
    d.LATE_EVIDENCE: _("The evidence existed and is now on record. No corrective action is needed."),
    d.HISTORY: _("This is an old finding on hulls that left before the yard began to use Hullbook."),
}


@pages.route("/records/nonconformities/<code:key>/decide", methods=["GET", "POST"])
@allow(QA)
def decide(key: str) -> ResponseReturnValue:
    form, action = Form(request.args), request.args.get("action", "")

    def save(tx: WriteTransaction) -> str:
        everyone = form["scope"] == ALL_HELD
        ruling = Ruling(
            action,
            form["grounds"],
            hulls=list(case_of(tx, key).held) if everyone else form.values.getlist("hulls"),
            scope=d.NAMED if everyone else form["scope"] or d.NAMED,
            rules=form.values.getlist("rules"),
            gaps_accepted=form["gaps_accepted"] == "yes",
            **{name: form[name] for name in ("concession", "concession_file", "lowest", "highest")},
        )
        nonconformities.decide(tx, key, ruling)
        return url_to("nonconformities", key)

    if done := form.submit(save):
        flash(str(_("The decision is recorded.")))
        return done
    case = case_of(reading(), key)
    old = any(assessment.history for assessment in case.held.values())
    offered = [each for each in d.ACTIONS if scopes_for(case.row, each) and (old or each != d.HISTORY)]
    gaps = gaps_within(reading(), case.findings) if action in d.EXCUSING else []
    class_rule = needs_concession(case, case.findings)
    controls = {name: control(spec, form) for name, spec in kind_of(d.Disposition).specs.items() if not spec.key}
    controls["concession"].required = controls["concession_file"].required = class_rule
    return form.page(
        "nonconformities/decide.html",
        case=case,
        action=action if action in offered else None,
        effects={each: EFFECTS[each] for each in offered if case.held or each not in d.MENDING},
        scopes=scopes_for(case.row, action),
        gaps=gaps,
        ways=_ways_to_fill(case) if gaps else [],
        class_rule=class_rule,
        controls=controls,
    )


def _ways_to_fill(case: Case) -> list[Remedy]:
    """Return links for entering the missing evidence, if the case has one finding.

    Otherwise each hull's page has them.
    """
    if len(case.findings) != 1:
        return []
    reached = next((assessment for hull, assessment in case.held.items() if case.against(hull)), None)
    return remedies(reached, case.findings[0]) if reached else []


@pages.route("/records/nonconformities/<code:key>/inspect/<code:hull>", methods=["GET", "POST"])
@allow(QA)
def inspect(key: str, hull: str) -> ResponseReturnValue:
    kind, form = kind_of(d.Reinspection), Form({"inspected_on": reading().calendar.today})

    def save(tx: WriteTransaction) -> str:
        decisions.reinspect(tx, key, hull, form.cells(kind))
        return url_to("nonconformities", key)

    if done := form.submit(save):
        flash(str(_("The inspection is recorded.")))
        return done
    return form.page(
        "nonconformities/step.html",
        row=case_of(reading(), key).row,
        title=_("Inspect {hull} after rework", hull=hull),
        about=_("A pass frees the hull. After a failure it stays held, for more work or another decision."),
        controls=[control(kind.specs[name], form) for name in ("inspected_on", "passed", "found", "photos")],
    )


@pages.route("/records/dispositions/<code:key>/withdraw", methods=["GET", "POST"])
@allow(QA)
def withdraw(key: str) -> ResponseReturnValue:
    form, number = Form(), reading().get_or_raise(d.Disposition, key).nonconformity

    def save(tx: WriteTransaction) -> str:
        decisions.withdraw(tx, key, form["reason"])
        return url_to("nonconformities", number)

    return form.submit(save) or form.page(
        "nonconformities/step.html",
        row=case_of(reading(), number).row,
        title=_("Withdraw {number}", number=key),
        about=_("Every hull that it freed or scrapped is held again, and the nonconformity is open."),
        reason=_("Reason"),
    )


@panel("dispositions", 10, shows=("hull-dispositions", "holds"))
def hulls_named(row: d.Disposition) -> str:
    hulls = sorted((each.hull for each in reading().where_in(d.Disposed, "disposition", [row.key])), key=natural)
    return render_template("nonconformities/disposition_panel.html", row=row, hulls=hulls)
