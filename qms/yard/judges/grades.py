"""Judges each material on its approval data."""

from collections.abc import Collection, Iterable, Iterator
from functools import partial

import sqlalchemy as sa
from sqlmodel import col

from qms.records.designs import HullType, StandardsChange
from qms.records.materials import (
    GELCOAT,
    GLASS,
    POLYESTERS,
    POLYETHYLENE,
    RESIN,
    ApprovalConfirmation,
    Material,
    MaterialRenewal,
)
from qms.rules import grades, grp_materials
from qms.rules.calculating import Rules
from qms.rules.checks import Check
from qms.rules.standards import CLASS
from qms.yard.facts import facts
from qms.yard.judging import Judge, Judged, for_standards, own
from qms.yard.materials import approvals, confirmed_approval, grade_rule
from qms.yard.reader import Reader
from qms.yard.standards import for_material


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for material in book.by_key(Material, keys).values():
        if not any(standards.classed for standards in for_material(book, material.kind)):
            continue
        rule = partial(grade_rule, book, material)
        figures: Iterable[Check | None]
        if material.kind in POLYETHYLENE:
            approval = grades.process(rule("grade.process"), material.kind, material.approved_for)
            figures = _polyethylene(rule, material)
        elif material.kind in POLYESTERS or material.kind in GLASS:
            approval = grp_materials.approval_term(rule("grade.approval-term"), approvals(book, material))
            figures = _for_laminating(rule, material)
        else:
            continue
        if confirmed_approval(book, material):
            figures = map(grades.as_approved, figures)
        yield Judged(material.key, [approval, *figures], scope=CLASS)


def _polyethylene(rule: Rules, row: Material) -> list[Check | None]:
    strengths = row.yield_20c_mpa, row.yield_65c_mpa, row.tensile_strength_mpa, row.tensile_modulus_mpa
    return [
        grades.tensile(rule("grade.tensile"), row.polymer, *strengths),
        grades.creep(rule("grade.creep"), row.polymer, row.creep_pct),
        grades.further_figures(rule("grade.figures"), facts(Material, row)),
        grades.hardness(rule("grade.hardness"), row.shore_d, row.stated_shore_d),
        grades.impact(rule("grade.impact"), row.impact_j_mm),
        grades.notch(rule("grade.notch"), row.notch_tough),
        grades.ageing(rule("grade.ageing"), row.aged_impact_j_cm2, row.aged_tough),
        grades.cold(rule("grade.cold"), row.brittle_below_c),
        grades.heat(rule("grade.heat"), row.shear_modulus_20c_mpa, row.shear_modulus_65c_mpa),
    ]


def _for_laminating(rule: Rules, row: Material) -> Iterator[Check]:
    if row.kind in GLASS:
        yield grp_materials.e_glass(rule("grade.e-glass"), row.e_glass)
    if row.kind in (RESIN, GELCOAT):
        yield grp_materials.water_absorption(rule("grade.water-absorption"), row.water_absorption_mg)
    if row.kind == RESIN:
        figures = row.tensile_strength_mpa, row.flexural_strength_mpa, row.elongation_pct, row.tensile_modulus_mpa
        yield grp_materials.resin_strength(rule("grade.resin-strength"), *figures)
    if row.kind == GELCOAT:
        yield grp_materials.gelcoat_elongation(rule("grade.gelcoat-elongation"), row.elongation_pct)


GRADES = Judge(
    "grade",
    "materials",
    _run,
    sa.select(col(Material.key)),
    {
        Material: own(),
        MaterialRenewal: own("material"),
        ApprovalConfirmation: own("material"),
        HullType: for_standards(Material),
        StandardsChange: for_standards(Material),
    },
)
