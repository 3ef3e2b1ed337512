"""Judges whether certificates cover each hull under its type's scheme, and each lot under its material's approvals."""

from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.core.standards import CLASS
from qms.gate.judging import Judge, JudgeResult, watch_column, watch_type_standards, watch_via
from qms.register.materials import Lot, Material
from qms.register.standards import for_material, standards_of
from qms.register.types import HullType, StandardsChange
from qms.storage.derived import HullState, build_days
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.subjects.certification import rules
from qms.subjects.certification.records import Certificate
from qms.subjects.certification.services import certificates_of, covers_type


def _schemes(tx: ReadTransaction) -> dict[str, str]:
    return {design.key: design.scheme for design in tx.every(HullType).values() if design.scheme}


def _judge_hulls(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    schemes = _schemes(tx)
    hulls = [hull for hull in tx.by_key(HullState, keys if schemes else ()).values() if hull.type in schemes]
    hulls = [hull for hull in hulls if standards_of(hull).classed]
    if not hulls:
        return
    papers = certificates_of(tx, hulls, products=any(rules.PRODUCT in rules.NEEDED[schemes[h.type]] for h in hulls))
    for hull in hulls:
        rule = tx.rules("certificate.cover", hull.built_on)
        yield JudgeResult(
            hull.key, [rules.cover(rule, schemes[hull.type], hull.type, papers[hull.key], build_days(hull))]
        )


def _under_a_scheme(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    schemes = _schemes(tx)
    return [hull.key for hull in versions(changes) if hull.type in schemes]


def _covered(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    papers = versions(changes, "kind", "types", "hulls", "issued_on", "valid_until", "withdrawn_on")
    yield from (hull for paper in papers for hull in paper.hulls or ())
    types = [design for design in _schemes(tx) if any(covers_type(paper, design) for paper in papers)]
    yield from (hull.key for hull in tx.where_in(HullState, "type", types))


def _judge_lots(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    lots = tx.by_key(Lot, keys).values()
    papers = tx.grouped(Certificate, "material", (lot.material for lot in lots), kind=rules.MATERIAL_APPROVAL)
    for lot in lots:
        if lot.material in papers and _under_class(tx, lot):
            rule, own_papers = (
                tx.rules("certificate.material", lot.received_on),
                sorted(papers[lot.material], key=lambda paper: paper.key),
            )
            yield JudgeResult(lot.key, [rules.material_cover(rule, own_papers, lot.received_on)], scope=CLASS)


def _under_class(tx: ReadTransaction, lot: Lot) -> bool:
    return any(standards.classed for standards in for_material(tx, tx.every(Material)[lot.material].kind))


def _of_approved_materials(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    return [lot.key for lot in tx.where_in(Lot, "material", (paper.material for paper in versions(changes)))]


COVER = Judge(
    "certificate",
    "hulls",
    _judge_hulls,
    sa.select(col(HullState.key)).where(
        col(HullState.type).in_(sa.select(col(HullType.key)).where(col(HullType.scheme).is_not(None)))
    ),
    {HullState: _under_a_scheme, HullType: watch_via(HullState, "type", "scheme"), Certificate: _covered},
    evidence=(Certificate,),
)
MATERIAL_COVER = Judge(
    "material-certificate",
    "lots",
    _judge_lots,
    sa.select(col(Lot.key)),
    {
        Lot: watch_column(),
        Certificate: _of_approved_materials,
        Material: watch_via(Lot, "material", "kind"),
        HullType: watch_type_standards(Lot),
        StandardsChange: watch_type_standards(Lot),
    },
)
