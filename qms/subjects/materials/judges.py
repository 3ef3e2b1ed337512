"""Judges each material by its approval data, and each delivery by its data sheet and the class rules."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial

import sqlalchemy as sa
from sqlmodel import col

from qms.core.calculating import Rules
from qms.core.checks import Check
from qms.core.standards import CLASS, OWN
from qms.core.text import _
from qms.gate.judging import Judge, JudgeResult, watch_column, watch_type_standards, watch_via
from qms.register import materials as m
from qms.register.facts import facts, rules_on
from qms.register.materials import (
    GELCOAT,
    GLASS,
    POLYESTERS,
    POLYETHYLENE,
    RESIN,
    ApprovalConfirmation,
    Lot,
    Material,
    MaterialRenewal,
)
from qms.register.standards import for_material
from qms.register.types import HullType, StandardsChange
from qms.storage.derived import Finding
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange
from qms.subjects.materials.rules import grades, grp, lots
from qms.subjects.materials.rules import grp as grp_materials
from qms.subjects.materials.rules.lots import true_to_grade
from qms.subjects.materials.services import approvals, confirmed_approval, grade_rule


def _judge_grades(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    for material in tx.by_key(Material, keys).values():
        if not any(standards.classed for standards in for_material(tx, material.kind)):
            continue
        rule = partial(grade_rule, tx, material)
        figures: Iterable[Check | None]
        if material.kind in POLYETHYLENE:
            approval = grades.process(rule("grade.process"), material.kind, material.approved_for)
            figures = _polyethylene_grade(rule, material)
        elif material.kind in POLYESTERS or material.kind in GLASS:
            approval = grp_materials.approval_term(rule("grade.approval-term"), approvals(tx, material))
            figures = _laminating_grade(rule, material)
        else:
            continue
        if confirmed_approval(tx, material):
            figures = map(grades.as_approved, figures)
        yield JudgeResult(material.key, [approval, *figures], scope=CLASS)


def _polyethylene_grade(rule: Rules, row: Material) -> list[Check | None]:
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


def _laminating_grade(rule: Rules, row: Material) -> Iterator[Check]:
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
    _judge_grades,
    sa.select(col(Material.key)),
    {
        Material: watch_column(),
        MaterialRenewal: watch_column("material"),
        ApprovalConfirmation: watch_column("material"),
        HullType: watch_type_standards(Material),
        StandardsChange: watch_type_standards(Material),
    },
)


def _judge_lots(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    for lot in tx.by_key(Lot, keys).values():
        material, rule = tx.every(Material)[lot.material], rules_on(tx, lot.received_on)
        if any(standards.classed for standards in for_material(tx, material.kind)):
            yield JudgeResult(lot.key, _by_class(tx, rule, lot, material), scope=CLASS)
        if any(standards.own for standards in for_material(tx, material.kind)):
            data_sheet = rule("lot.specification").stated_in(_("Data sheet of {material}", material=material.key))
            checks = [
                lots.certificate(rule("lot.supplier-certificate"), lot.certificate, lot.certificate_file),
                lots.specification(data_sheet, facts(Lot, lot), facts(Material, material)),
            ]
            yield JudgeResult(lot.key, checks, scope=OWN)


def _by_class(tx: ReadTransaction, rule: Rules, lot: Lot, material: Material) -> Iterator[Check | None]:
    plastic = material.kind in m.POLYETHYLENE
    yield from (_polyethylene_lot if plastic else _laminating_lot)(rule, lot, material)
    if material.kind not in (m.CORE, m.HARDENER):
        approval = rule("lot.approval" if plastic else "delivery.approval")
        yield lots.approval(approval, lot.material, lot.received_on, approvals(tx, material))


def _polyethylene_lot(rule: Rules, lot: Lot, material: Material) -> Iterator[Check | None]:
    yield lots.polymer(rule("lot.polymer"), material.polymer)
    yield lots.density(rule("lot.density"), material.polymer, lot.density_g_cm3)
    yield lots.melt_index(rule("lot.melt-index"), material.polymer, lot.melt_index_g10min, material.melt_index_g10min)
    yield lots.pigment(rule("lot.pigment"), lot.pigment_pct)
    yield lots.oxygen_index(rule("lot.oxygen-index"), lot.oxygen_index_pct)
    yield lots.certificate(rule("lot.certificate"), lot.certificate, lot.certificate_file)
    yield lots.sample(rule("lot.sample"), lot.sample_kept)


def _laminating_lot(rule: Rules, lot: Lot, material: Material) -> Iterator[Check | None]:
    yield lots.certificate(rule("delivery.certificate"), lot.certificate, lot.certificate_file)
    if material.kind in m.GLASS:
        yield from _glass(rule, lot, material)
    if material.kind in (m.RESIN, m.GELCOAT):
        yield from _polyester(rule, lot, material)
    if material.kind in (m.GELCOAT, m.TOPCOAT):
        yield grp.hiding(rule("delivery.hiding"), lot.hides_fully)
    if material.kind in (*m.POLYESTERS, m.HARDENER):
        yield grp.shelf_life(rule("delivery.shelf-life"), lot.use_by)


def _glass(rule: Rules, lot: Lot, material: Material) -> Iterator[Check]:
    yield grp.moisture(rule("delivery.moisture"), lot.moisture_pct, material.kind == m.EMULSION_MAT)
    if material.kind == m.ROVING:
        yield grp.near_nominal(rule("delivery.weight"), _("Roving weight"), lot.roving_tex, material.roving_tex, "tex")
    else:
        yield grp.near_nominal(rule("delivery.weight"), _("Weight"), lot.weight_g_m2, material.weight_g_m2, "g/m²")
    loss = lot.ignition_loss_pct, material.ignition_loss_pct, material.ignition_tolerance_pct
    yield grp.within(rule("delivery.ignition-loss"), _("Loss on ignition"), *loss, "%")


def _polyester(rule: Rules, lot: Lot, material: Material) -> Iterator[Check]:
    viscosity, acid = (lot.viscosity_mpa_s, material.viscosity_mpa_s), (lot.acid_value_mg_g, material.acid_value_mg_g)
    yield grp.near_nominal(rule("delivery.viscosity"), _("Viscosity"), *viscosity, "mPa·s")
    yield grp.near_nominal(rule("delivery.acid-value"), _("Acid value"), *acid, "mg KOH/g")
    monomer = rule("delivery.monomer")
    yield grp.within(
        monomer, _("Monomer content"), lot.monomer_pct, material.monomer_pct, monomer["tolerance_points"], "%"
    )
    yield grp.barcol(rule("delivery.barcol"), lot.barcol, material.kind == m.GELCOAT)


def _renewed(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    return [lot.key for lot in tx.where_in(Lot, "material", (change.row.material for change in changes))]


def _true_to_grade(tx: ReadTransaction, finding: Finding) -> bool:
    """A concession on a grade's melt index also covers the normal variation between its lots."""
    lot = tx.get_or_raise(Lot, finding.subject)
    if finding.rule != "lot.melt-index" or lot.melt_index_g10min is None:
        return False
    grade, rule = tx.every(Material)[lot.material], tx.rules(finding.rule, lot.received_on)
    return true_to_grade(rule, grade.polymer, lot.melt_index_g10min, grade.melt_index_g10min)


LOTS = Judge(
    "lot",
    "lots",
    _judge_lots,
    sa.select(col(Lot.key)),
    {
        Lot: watch_column(),
        Material: watch_via(Lot, "material"),
        MaterialRenewal: _renewed,
        HullType: watch_type_standards(Lot),
        StandardsChange: watch_type_standards(Lot),
    },
    within_concession=_true_to_grade,
)
