"""Tells forms and lists which lots would hold a hull, by the same checks that run when a record is saved."""

from collections.abc import Callable, Collection
from datetime import date
from typing import NamedTuple

from qms.core.checks import FAIL, MISSING, Part
from qms.core.standards import Standards
from qms.core.text import Text, _, abbreviated_list
from qms.gate.coverage import Coverage
from qms.gate.evidence import bearing_on, findings_on
from qms.gate.holds import belongs, raised_by_hand
from qms.gate.judging import message_of
from qms.gate.records.nonconformities import LOST_EVIDENCE, Nonconformity
from qms.gate.review_reach import waiting_reviews
from qms.register.materials import Lot, Material
from qms.register.standards import for_material
from qms.rows import with_value
from qms.storage.read import ReadTransaction
from qms.subjects.materials.rules import lots as lot_rules

LotUse = Callable[[Lot], list[Part]]
"""What a process checks when a hull takes a lot. By default, only that the lot is in date."""


class LotWarning(NamedTuple):
    holds: bool
    """False if the hull would only be incomplete."""
    text: Text


def lot_warnings(
    tx: ReadTransaction, lots: Collection[Lot], day: date, standards: Standards, use: LotUse | None = None
) -> dict[str, LotWarning | None]:
    """For each lot, what would stop a hull with these standards that used the lot on that day.

    This reads the same findings, decisions and reported faults as a save does.
    """
    subjects = {lot.key: [("lots", lot.key), ("materials", lot.material)] for lot in lots}
    every = {subject for each in subjects.values() for subject in each}
    findings, raised = findings_on(tx, every), raised_by_hand(tx, every)
    coverage = Coverage(tx, (), (finding for each in findings.values() for finding in each))
    reviewed = {(space, code) for review in waiting_reviews(tx) for space, code in review.reach}
    warnings: dict[str, LotWarning | None] = {}
    for lot in lots:
        uncovered = [f for f in bearing_on(standards, subjects[lot.key], findings) if not coverage.accepting(f)]
        held = [message_of(finding) for finding in uncovered if finding.verdict == FAIL]
        held += [
            _("{number}: {title}", number=row.key, title=row.title)
            for subject in subjects[lot.key]
            for row in raised.get(subject, ())
            if row.source != LOST_EVIDENCE or any(belongs(finding, row) for finding in uncovered)
        ]
        parts = use(lot) if use else [lot_rules.use(lot.key, day, lot.received_on, lot.use_by)]
        held += [part.sentence for part in parts if part.verdict is FAIL]
        lacking = [message_of(f) for f in uncovered] + [part.sentence for part in parts if part.verdict is MISSING]
        if not reviewed.isdisjoint(subjects[lot.key]):
            lacking.append(_("A correction of it waits for the QA manager's review"))
        warnings[lot.key] = (
            LotWarning(bool(held), abbreviated_list(held or lacking, 3, "; ")) if held or lacking else None
        )
    return warnings


class LotState(NamedTuple):
    held: bool
    expired: bool
    lacking: bool


def lot_states(tx: ReadTransaction, lots: Collection[Lot]) -> dict[str, LotState]:
    """The state of each lot in a list.

    A lot is held if it would hold a hull under every set of standards that could use it. A lot that has a nonconformity
    is held if it would hold a hull under any of them.
    """
    today, found = tx.calendar.today, {}
    opened = {
        row.subject for row in tx.where_in(Nonconformity, "subject", (lot.key for lot in lots), subject_kind="lots")
    }
    by_kind: dict[str, list[Lot]] = {}
    for lot in lots:
        by_kind.setdefault(tx.every(Material)[lot.material].kind, []).append(lot)
    for material_kind, own in by_kind.items():
        timeless = [with_value(lot, "use_by", None) for lot in own]
        each = [lot_warnings(tx, timeless, date.max, standards) for standards in for_material(tx, material_kind)]
        for lot in own:
            warnings = [warning for by_lot in each if (warning := by_lot[lot.key])]
            stopped = len(warnings) == len(each)
            holding = sum(warning.holds for warning in warnings)
            held = holding == len(each) or (holding > 0 and lot.key in opened)
            found[lot.key] = LotState(held, lot.use_by is not None and lot.use_by < today, stopped and not held)
    return found
