"""What is known of a material beyond its own row."""

from collections.abc import Iterable
from datetime import date

from qms.records.materials import ApprovalConfirmation, Material, MaterialRenewal
from qms.rules.lots import Period
from qms.rules.rulebook import Rule
from qms.yard.reader import Reader


def approvals(book: Reader, material: Material) -> list[Period]:
    """Its first approval, then each renewal."""
    renewals: Iterable[MaterialRenewal] = book.every(MaterialRenewal).values()
    periods: list[Period] = [
        (row.approved_from, row.approved_until) for row in renewals if row.material == material.key
    ]
    first = (material.approved_from, material.approved_until)
    return periods if periods and first == (None, None) else [first, *periods]


def confirmed_approval(book: Reader, material: Material) -> ApprovalConfirmation | None:
    """The QA manager's confirmation, if the approval has its dates. Each lot is judged on lying within them."""
    dated = any(first and last for first, last in approvals(book, material))
    return book.every(ApprovalConfirmation).get(material.key) if dated else None


def grade_rule(book: Reader, material: Material, rule_id: str) -> Rule:
    """A grade is judged by the rulebook in force when it was first approved."""
    return book.rules(rule_id, material.approved_from or date.min)
