"""Materials and lots: forms that ask only what applies to the kind of material, and a grade's further figures."""

from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.roles import OFFICE, QA, STAFF
from qms.core.standards import CLASS
from qms.core.text import _
from qms.register.materials import GLASS, MATERIAL_KINDS, POLYESTERS, POLYETHYLENE, ApprovalConfirmation, Lot, Material
from qms.register.standards import situation
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_of
from qms.subjects.materials.rules.grades import typical
from qms.subjects.materials.services import grade_rule, restrictions_by
from web.common.access import allow
from web.common.context import reading
from web.common.display import button, may, url_to_add
from web.common.remedies import Remedies, link_to_add, link_to_complete, remedies_for
from web.common.slots import entry_form, panel

pages = Blueprint("materials", __name__)
entry_form("materials", "materials.new")
entry_form("lots", "materials.new_lot")
_GROUPS = (
    (_("Polyethylene"), POLYETHYLENE.keys()),
    (_("Resin and gelcoat"), POLYESTERS.keys()),
    (_("Glass"), GLASS.keys()),
    (_("Other materials"), MATERIAL_KINDS.keys() - {*POLYETHYLENE, *POLYESTERS, *GLASS}),
)


def _plain_form(kind_name: str, **known: str) -> str:
    query: dict[str, Any] = request.args.to_dict() | known
    passed = {name: query[name] for name in ("kind", "material", "next") if name in query}
    return url_for("editing.new", kind_name=kind_name, **passed)


@pages.get("/new/material")
@allow(OFFICE)
def new() -> str:
    choices = [(kind, label, "", _plain_form("materials", kind=kind)) for kind, label in MATERIAL_KINDS.items()]
    return _choose(_("New material"), _("What kind of material is it?"), choices)


@pages.get("/new/lot")
@allow(STAFF)
def new_lot() -> ResponseReturnValue:
    materials = reading().every(Material).values()
    if "material" in request.args or all(row.kind in POLYETHYLENE for row in materials):
        only = {"material": next(iter(materials)).key} if len(materials) == 1 else {}
        return redirect(_plain_form("lots", **only))
    choices = [
        (row.kind, row.key, MATERIAL_KINDS[row.kind], _plain_form("lots", material=row.key)) for row in materials
    ]
    return _choose(_("New lot"), _("Which material was delivered?"), choices)


def _choose(title: object, question: object, choices: list[tuple[str, Any, Any, str]]) -> str:
    groups = [(heading, [choice[1:] for choice in choices if choice[0] in kinds]) for heading, kinds in _GROUPS]
    return render_template("materials/choose.html", title=title, question=question, groups=groups)


@panel("materials", 20)
def restrictions_and_figures(material: Material) -> str | None:
    if material.kind not in POLYETHYLENE or CLASS not in situation(reading(), {"material": material.key}):
        return None
    rule, specs = grade_rule(reading(), material, "grade.comparison"), kind_of(Material).specs
    figures = typical(rule, material.polymer) if material.polymer == "HDPE" else {}
    return render_template(
        "materials/material_panel.html",
        restrictions=restrictions_by(reading(), material),
        clause=(rule.within(material.polymer or "") or rule).clause,
        figures=[(specs[name], getattr(material, name), limits) for name, limits in figures.items() if name in specs],
    )


@panel("materials.actions")
def confirm_approval(material: Material) -> str | None:
    tx = reading()
    if not (may(QA) and material.approval_file) or material.key in tx.every(ApprovalConfirmation):
        return None
    if CLASS not in situation(tx, {"material": material.key}):
        return None
    url = url_to_add("approval-confirmations", material=material.key, certificate_file=material.approval_file)
    return button(url, _("Confirm the approval"))


_BY_THE_MATERIAL = ("lot.polymer", "lot.approval", "delivery.approval")


_AGAINST_THE_MATERIAL = (
    *("lot.density", "lot.melt-index", "delivery.weight", "delivery.ignition-loss"),
    *("delivery.viscosity", "delivery.acid-value", "delivery.monomer"),
)


@remedies_for("lot", "material-certificate")
def _lot_remedies(_hull: HullState, finding: Finding) -> Remedies:
    if finding.rule not in _BY_THE_MATERIAL:
        yield link_to_complete("lots", finding.subject)
    if finding.rule in (*_BY_THE_MATERIAL, *_AGAINST_THE_MATERIAL):
        yield link_to_complete("materials", reading().get_or_raise(Lot, finding.subject).material)


@remedies_for("grade")
def _grade_remedies(_hull: HullState, finding: Finding) -> Remedies:
    yield link_to_complete("materials", finding.subject)
    if finding.rule not in ("grade.process", "grade.approval-term"):
        yield link_to_add("approval-confirmations", material=finding.subject)
