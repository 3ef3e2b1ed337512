"""The forms for tests at the quay. Each works out its weights first, and shows pass or fail as values are typed."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

from flask import Blueprint, flash, request
from flask.typing import ResponseReturnValue

from qms.core.calculating import Working, short
from qms.core.checks import Limits
from qms.core.errors import Problem, Refused
from qms.core.roles import STAFF
from qms.core.standards import FIN, IRS
from qms.core.text import _
from qms.register.facts import design_for, facts, latest, rules_on
from qms.register.standards import standards_of
from qms.register.types import HullType
from qms.storage.batch import lacking, read_draft
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.designs.records import SeaTrial, TankTest
from qms.subjects.designs.services import STABILITY, SWAMP, Trial
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control, sections
from web.common.forms import Form
from web.common.links import url_to
from web.common.remedies import Remedies, link_to_add, link_to_complete, remedies_for
from web.common.slots import entry_form

pages = Blueprint("afloat", __name__)
entry_form(STABILITY.name, "afloat.stability")
entry_form(SWAMP.name, "afloat.swamp")


@pages.route("/new/stability-test", methods=["GET", "POST"])
@allow(STAFF)
def stability() -> ResponseReturnValue:
    return _enter(STABILITY, ("hull", "standard", "persons", "pendulum_mm"))


@pages.route("/new/swamp-test", methods=["GET", "POST"])
@allow(STAFF)
def swamp() -> ResponseReturnValue:
    return _enter(SWAMP, ("hull", "weights", "stores_kg"))


def _enter(trial: Trial, first: tuple[str, ...]) -> ResponseReturnValue:
    """`first` names the fields to ask for first, because the test weights are calculated from them."""
    kind = kind_of(trial.model)
    form = Form({"tested_on": reading().calendar.today, **_usual(request.args.get("hull")), **request.args.to_dict()})

    def save(tx: WriteTransaction) -> str:
        (key,) = tx.enter([Draft(kind, form.cells(kind), new=True)]).keys
        return url_to(kind.name, key)

    if done := form.submit(save):
        flash(str(_("{kind} saved.", kind=kind.singular)))
        return done
    working, limits = None, dict[str, Limits]()
    if form.sent or "plan" in request.args:
        try:
            working, limits = _plan(trial, {name: form[name] for name in first})
        except Refused as error:
            form.problems = form.problems or error.problems
    if working is None and not form.sent:
        controls = [control(kind.specs[name], form) for name in first]
        return form.page("designs/afloat_choose.html", kind=kind, controls=controls)
    chosen = [name for name in first if form[name] and working]
    laid_out = sections(kind, form, chosen)
    return form.page(
        "designs/afloat_form.html", kind=kind, working=working, limits=limits, chosen=chosen, sections=laid_out
    )


def _usual(hull: str | None) -> dict[str, Any]:
    state = reading().get(HullState, hull)
    if state is None:
        return {}
    design = reading().every(HullType)[state.type]
    stated = standards_of(state)
    return {"persons": design.persons, "standard": FIN if FIN in stated and IRS not in stated else IRS}


def _plan(trial: Trial, cells: dict[str, str]) -> tuple[Working, dict[str, Limits]]:
    tx, kind = reading(), kind_of(trial.model)
    draft = Draft(kind, {**cells, "tested_on": tx.calendar.today})
    values, problems = read_draft(draft, tx.calendar, True)
    if problems := problems + lacking(draft, values, kind.required, problems):
        raise Refused(problems)
    state, test = tx.get(HullState, values["hull"]), kind.build(values)
    if state is None:
        raise Refused(_("Hull “{number}” is not on record", number=values["hull"]), "hull")
    try:
        working = trial.plan(rules_on(tx, tx.calendar.today), design_for(tx, state), facts(kind.model, test))
    except Refused as error:
        messages = (_("Hull type {type}: {problem}", type=state.type, problem=each.message) for each in error.problems)
        raise Refused(Problem(each, "hull") for each in messages) from None
    # Judge a blank test to learn each field's limits. A check's part shares its label object with the field.
    by_label = {id(part.label): part.limits for check in trial.checks(tx, state, test) for part in check.parts}
    limits = {name: found for name, spec in kind.specs.items() if (found := by_label.get(id(spec.label)))}
    if aft := working.figures.get("aft_freeboard_mm"):
        limits |= dict.fromkeys(("aft_port_mm", "aft_starboard_mm"), Limits(short(aft, 3, ROUND_CEILING)))
    if swing := working.figures.get("deflection_mm"):
        limits |= dict.fromkeys(
            ("light_deflection_mm", "loaded_deflection_mm"), Limits(high=short(swing, 3, ROUND_FLOOR))
        )
    return working, limits


@remedies_for("handover")
def _remedies(hull: HullState, finding: Finding) -> Remedies:
    tx = reading()
    match finding.rule:
        case "delivery.tanks" if tx.every(HullType)[hull.type].air_tanks is None:
            yield link_to_complete("types", hull.type)
        case "delivery.tanks":
            tests = latest(tx.where_in(TankTest, "hull", [hull.key]), "tank")
            yield link_to_add("tank-tests", hull=hull.key)
            yield from (link_to_complete("tank-tests", test.key) for test in tests.values())
        case "delivery.sea-trial":
            trials = latest(tx.where_in(SeaTrial, "hull", [hull.key]))
            yield from (link_to_complete("sea-trials", trial.key) for trial in trials.values())
            yield link_to_add("sea-trials", hull=hull.key)
        case "delivery.marking":
            yield link_to_complete("marking-checks", hull.key) or link_to_add("marking-checks", hull=hull.key)
        case _:
            yield link_to_complete("lightweight-surveys", hull.key) or link_to_add("lightweight-surveys", hull=hull.key)
            yield link_to_add("stability-tests", hull=hull.key)
