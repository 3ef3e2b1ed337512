"""Judges each material on its approval data."""

from collections.abc import Collection, Iterator
from functools import partial

import sqlalchemy as sa
from sqlmodel import col

from qms.records.materials import GELCOAT, GLASS, POLYESTERS, POLYETHYLENE, RESIN, Material, MaterialRenewal
from qms.rules import grades, grp_materials
from qms.rules.calculating import Rules
from qms.rules.checks import Check
from qms.yard.judging import Judge, Judged, own
from qms.yard.materials import approvals, grade_rule
from qms.yard.reader import Reader


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for material in book.by_key(Material, keys).values():
        rule = partial(grade_rule, book, material)
        if material.kind in POLYETHYLENE:
            yield Judged(material.key, _polyethylene(rule, material))
        elif material.kind in POLYESTERS or material.kind in GLASS:
            term = grp_materials.approval_term(rule("grade.approval-term"), approvals(book, material))
            yield Judged(material.key, [term, *_for_laminating(rule, material)])


def _polyethylene(rule: Rules, row: Material) -> list[Check | None]:
    strengths = row.yield_20c_mpa, row.yield_65c_mpa, row.tensile_strength_mpa, row.tensile_modulus_mpa
    return [
        grades.process(rule("grade.process"), row.kind, row.approved_for),
        grades.tensile(rule("grade.tensile"), row.polymer, *strengths),
        grades.creep(rule("grade.creep"), row.polymer, row.creep_pct),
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
    "grade", "materials", _run, sa.select(col(Material.key)), {Material: own(), MaterialRenewal: own("material")}
)
