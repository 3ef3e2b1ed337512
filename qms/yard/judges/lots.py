"""Judges deliveries: by their data sheets, and under class by BKI for polyethylene and by FIN for laminates."""

from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.records import materials as m
from qms.records.derived import Finding
from qms.records.designs import HullType, StandardsChange
from qms.records.materials import Lot, Material, MaterialRenewal
from qms.rules import grp_materials as grp
from qms.rules import lots
from qms.rules.calculating import Rules
from qms.rules.checks import Check
from qms.rules.lots import true_to_grade
from qms.rules.standards import CLASS, OWN
from qms.text import _
from qms.yard.changes import Change
from qms.yard.facts import facts, rules_on
from qms.yard.judging import Judge, Judged, for_standards, own, through
from qms.yard.materials import approvals
from qms.yard.reader import Reader
from qms.yard.standards import for_material


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for lot in book.by_key(Lot, keys).values():
        material, rule = book.every(Material)[lot.material], rules_on(book, lot.received_on)
        if any(standards.classed for standards in for_material(book, material.kind)):
            yield Judged(lot.key, _by_class(book, rule, lot, material), scope=CLASS)
        if any(standards.own for standards in for_material(book, material.kind)):
            data_sheet = rule("lot.specification").stated_in(_("Data sheet of {material}", material=material.key))
            checks = [
                lots.certificate(rule("lot.supplier-certificate"), lot.certificate, lot.certificate_file),
                lots.specification(data_sheet, facts(Lot, lot), facts(Material, material)),
            ]
            yield Judged(lot.key, checks, scope=OWN)


def _by_class(book: Reader, rule: Rules, lot: Lot, material: Material) -> Iterator[Check | None]:
    plastic = material.kind in m.POLYETHYLENE
    yield from (_polyethylene if plastic else _for_laminating)(rule, lot, material)
    if material.kind not in (m.CORE, m.HARDENER):
        approval = rule("lot.approval" if plastic else "delivery.approval")
        yield lots.approval(approval, lot.material, lot.received_on, approvals(book, material))


def _polyethylene(rule: Rules, lot: Lot, material: Material) -> Iterator[Check | None]:
    yield lots.polymer(rule("lot.polymer"), material.polymer)
    yield lots.density(rule("lot.density"), material.polymer, lot.density_g_cm3)
    yield lots.melt_index(rule("lot.melt-index"), material.polymer, lot.melt_index_g10min, material.melt_index_g10min)
    yield lots.pigment(rule("lot.pigment"), lot.pigment_pct)
    yield lots.oxygen_index(rule("lot.oxygen-index"), lot.oxygen_index_pct)
    yield lots.certificate(rule("lot.certificate"), lot.certificate, lot.certificate_file)
    yield lots.sample(rule("lot.sample"), lot.sample_kept)


def _for_laminating(rule: Rules, lot: Lot, material: Material) -> Iterator[Check | None]:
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


def _renewed(book: Reader, changes: Sequence[Change]) -> list[str]:
    return [lot.key for lot in book.among(Lot, "material", (change.row.material for change in changes))]


def _true_to_grade(book: Reader, finding: Finding) -> bool:
    """A grade that is conceded for its melt index still varies from lot to lot."""
    lot = book.need(Lot, finding.subject)
    if finding.rule != "lot.melt-index" or lot.melt_index_g10min is None:
        return False
    grade, rule = book.every(Material)[lot.material], book.rules(finding.rule, lot.received_on)
    return true_to_grade(rule, grade.polymer, lot.melt_index_g10min, grade.melt_index_g10min)


LOTS = Judge(
    "lot",
    "lots",
    _run,
    sa.select(col(Lot.key)),
    {
        Lot: own(),
        Material: through(Lot, "material"),
        MaterialRenewal: _renewed,
        HullType: for_standards(Lot),
        StandardsChange: for_standards(Lot),
    },
    within_concession=_true_to_grade,
)
