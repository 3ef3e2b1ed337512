"""What a hull type's page adds: rule thickness, build quality and a workboat's speeds."""

from typing import Any

from flask import Blueprint, render_template

from qms.core.errors import NotFound, Refused
from qms.core.roles import EVERYONE
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.register.facts import design_of, rules_on
from qms.register.types import HullType
from qms.storage.derived import Finding, HullState
from qms.subjects.designs.calculators.workboats import QUALITIES
from qms.subjects.designs.rules.designs import speed_table, thickness_inputs
from qms.subjects.laminating.build_quality import build_quality
from web.common.access import allow
from web.common.context import reading
from web.common.remedies import Remedies, from_evidence, link_to_add, links_to_materials, remedies_for
from web.common.slots import panel

pages = Blueprint("designs", __name__)


@panel("types", 20)
def rule_thickness(design: HullType) -> str | None:
    calculator, given = thickness_inputs(design_of(reading(), design.key))
    try:
        working = calculator(rules_on(reading(), design.designed_on), **given)
    except Refused:
        # The hull type's checks already show why it cannot be calculated.
        return None
    lines = [line for line in working.lines if not line.key.startswith("material_factor")]
    return render_template("designs/rule_thickness_panel.html", lines=lines, grp=design.process == LAMINATED)


def _speeds(design: HullType) -> list[Any]:
    try:
        rules = rules_on(reading(), design.designed_on)
        return speed_table(rules, design_of(reading(), design.key)) if design.duty == "heavy" else []
    except Refused:
        return []


@panel("types", 40)
def speeds(design: HullType) -> str | None:
    rows = _speeds(design)
    return render_template("designs/speeds_panel.html", design=design, rows=rows) if rows else None


@pages.get("/types/<code:key>/speeds")
@allow(EVERYONE)
def speed_sheet(key: str) -> str:
    design = reading().get_or_raise(HullType, key)
    if not (rows := _speeds(design)):
        raise NotFound(_("{type} is no heavy duty workboat with the figures for a speed table", type=key))
    return render_template("designs/afloat_speeds.html", design=design, rows=rows, yard=reading().settings)


@panel("types", 50)
def quality(design: HullType) -> str | None:
    found = build_quality(reading(), design.key) if design.process == LAMINATED else None
    return render_template("designs/build_quality_panel.html", found=found, levels=QUALITIES) if found else None


_TYPE_TESTS = {"design.swamp-test": "swamp-tests", "design.stability-test": "stability-tests"}


@remedies_for("design")
def _design_remedies(hull: HullState, finding: Finding) -> Remedies:
    if finding.rule in _TYPE_TESTS:
        yield link_to_add(_TYPE_TESTS[finding.rule], hull=hull.key)
    else:
        yield from from_evidence(hull, finding)


@remedies_for("polymer")
def _polymer_remedies(hull: HullState, finding: Finding) -> Remedies:
    yield from from_evidence(hull, finding)
    yield from links_to_materials(hull)
