"""A material's approvals, and the restrictions that it puts on a hull's certificate (BKI 2.A.4.2, 2.A.6.1)."""

from collections.abc import Iterable
from datetime import date

from qms.core.rulebook import Rule
from qms.core.text import Text, _, verbatim
from qms.register.materials import POLYETHYLENE, ApprovalConfirmation, Material, MaterialRenewal
from qms.register.standards import standards_of
from qms.storage.derived import HullState, Link
from qms.storage.read import ReadTransaction
from qms.subjects.materials.rules import grades
from qms.subjects.materials.rules.lots import Period


def approvals(tx: ReadTransaction, material: Material) -> list[Period]:
    """Its first approval, then each renewal."""
    renewals: Iterable[MaterialRenewal] = tx.every(MaterialRenewal).values()
    periods: list[Period] = [
        (row.approved_from, row.approved_until) for row in renewals if row.material == material.key
    ]
    first = (material.approved_from, material.approved_until)
    return periods if periods and first == (None, None) else [first, *periods]


def confirmed_approval(tx: ReadTransaction, material: Material) -> ApprovalConfirmation | None:
    """The QA manager's confirmation, if the approval has its dates. Each lot is checked against those dates."""
    dated = any(first and last for first, last in approvals(tx, material))
    return tx.every(ApprovalConfirmation).get(material.key) if dated else None


def grade_rule(tx: ReadTransaction, material: Material, rule_id: str) -> Rule:
    """A grade is judged by the rulebook in force when it was first approved."""
    return tx.rules(rule_id, material.approved_from or date.min)


def restrictions_of(tx: ReadTransaction, hull: str) -> list[Text]:
    """Each restriction once, however many of the hull's materials bring it."""
    used = sorted({link.subject for link in tx.where_in(Link, "hull", [hull], subject_kind="materials")})
    classed = standards_of(tx.get_or_raise(HullState, hull)).classed
    found = [each for key in used for each in restrictions_by(tx, tx.every(Material)[key], classed=classed)]
    return list({each.english: each for each in found}.values())


def restrictions_by(tx: ReadTransaction, material: Material, *, classed: bool = True) -> list[Text]:
    """The restrictions that follow from the grade's figures, and those that its confirmed approval states."""
    approval, cold, heat = confirmed_approval(tx, material), False, False
    if material.kind in POLYETHYLENE:
        moduli = material.shear_modulus_20c_mpa, material.shear_modulus_65c_mpa
        cold = grades.restricted_in_cold(grade_rule(tx, material, "grade.cold"), material.brittle_below_c)
        heat = grades.restricted_in_heat(grade_rule(tx, material, "grade.heat"), *moduli)
    statements = [
        (cold or (approval and approval.restricted_in_cold), grades.IN_THE_COLD, tx.settings.cold_statement),
        (heat or (approval and approval.restricted_in_heat), grades.IN_THE_HEAT, tx.settings.heat_statement),
    ]
    found = [_worded(ours, prescribed) if classed else ours for applies, ours, prescribed in statements if applies]
    return found + ([verbatim(approval.restrictions)] if approval and approval.restrictions else [])


def _worded(ours: Text, prescribed: str | None) -> Text:
    """The rules prescribe exact words.

    Use them if the yard has entered them, and otherwise mark ours as a paraphrase.
    """
    return (
        verbatim(prescribed)
        if prescribed
        else _("{statement} (A paraphrase of the prescribed statement.)", statement=ours)
    )
