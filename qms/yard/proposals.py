"""What forms propose: a number, a lot, a hull to cut up. Never a measured value."""

from collections.abc import Callable, Collection
from datetime import date, timedelta
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import Finding, HullState, Status
from qms.records.dispositions import Acceptance, Disposition
from qms.records.hulls import Moulding, charges
from qms.records.kinds import changed
from qms.records.materials import POWDER, Lot, Material
from qms.records.nonconformities import LOST_EVIDENCE, Nonconformity
from qms.records.reviews import Review
from qms.rules import lots as lot_rules
from qms.rules.checks import FAIL, MISSING, Part
from qms.rules.standards import Standards
from qms.text import Text, _, some
from qms.yard.coverage import Coverage
from qms.yard.evidence import bearing_on, findings_on
from qms.yard.holds import raised_by_hand
from qms.yard.judges.moulding import lot_checks
from qms.yard.judging import message_of
from qms.yard.numbering import latest_hull
from qms.yard.opening import belongs
from qms.yard.reach import waiting_reviews
from qms.yard.reader import Reader, remembered
from qms.yard.standards import for_material

_MOST_LOTS, _MOST_HULLS, _RECENT = 300, 12, timedelta(days=14)


def last_lot(book: Reader, mould: str) -> str | None:
    """The lot of the last charge of the mould's latest hull, since that is the bag that is open."""
    latest = latest_hull(book, mould)
    record = book.get(Moulding, latest.key) if latest else None
    return next((charge.lot for charge in reversed(charges(record)) if charge.lot), None) if record else None


LotUse = Callable[[Lot], list[Part]]
"""What a process checks when a hull takes a lot. By default, only that the lot is in date."""


class LotWarning(NamedTuple):
    holds: bool
    """False if the hull would only be incomplete."""
    text: Text


def lot_warnings(
    book: Reader, lots: Collection[Lot], day: date, standards: Standards, use: LotUse | None = None
) -> dict[str, LotWarning | None]:
    """For each lot, what would stop a hull with these standards that took it on that day.

    It asks what the save will ask: the same findings, the same decisions on them, and the same holds by hand.
    """
    subjects = {lot.key: [("lots", lot.key), ("materials", lot.material)] for lot in lots}
    every = {subject for each in subjects.values() for subject in each}
    findings, raised = findings_on(book, every), raised_by_hand(book, every)
    coverage = Coverage(book, (), (finding for each in findings.values() for finding in each))
    reviewed = {(space, code) for review in waiting_reviews(book) for space, code in review.reach}
    warnings: dict[str, LotWarning | None] = {}
    for lot in lots:
        standing = [f for f in bearing_on(standards, subjects[lot.key], findings) if not coverage.accepting(f)]
        held = [message_of(finding) for finding in standing if finding.verdict == FAIL]
        held += [
            _("{number}: {title}", number=row.key, title=row.title)
            for subject in subjects[lot.key]
            for row in raised.get(subject, ())
            if row.source != LOST_EVIDENCE or any(belongs(finding, row) for finding in standing)
        ]
        parts = use(lot) if use else [lot_rules.use(lot.key, day, lot.received_on, lot.use_by)]
        held += [part.sentence for part in parts if part.verdict is FAIL]
        lacking = [message_of(f) for f in standing] + [part.sentence for part in parts if part.verdict is MISSING]
        if not reviewed.isdisjoint(subjects[lot.key]):
            lacking.append(_("A correction of it waits for the QA manager's review"))
        warnings[lot.key] = LotWarning(bool(held), some(held or lacking, 3, "; ")) if held or lacking else None
    return warnings


@remembered(Lot, Material, Acceptance, Disposition, Nonconformity, Review)
def powder_lots(book: Reader, day: date, standards: Standards) -> dict[str, LotWarning | None]:
    """The latest powder lots, each with its warning."""
    powders = [material.key for material in book.every(Material).values() if material.kind == POWDER]
    lots = book.find(Lot, col(Lot.material).in_(powders), order_by=[col(Lot.received_on).desc()], limit=_MOST_LOTS)

    def use(lot: Lot) -> list[Part]:
        return [part for check in lot_checks(book, [lot], day, standards) if check for part in check.parts]

    return lot_warnings(book, lots, day, standards, use)


def unfinished(book: Reader) -> list[HullState]:
    """Recent hulls whose moulding record still has blanks."""
    gaps = sa.exists().where(
        col(Finding.subject) == col(HullState.key), col(Finding.judge) == "moulding", col(Finding.verdict) != FAIL.value
    )
    recorded = sa.exists().where(col(Moulding.key) == col(HullState.key))
    recent = [col(HullState.built_at) >= book.now - _RECENT, col(HullState.status) != Status.SCRAPPED.value]
    return book.find(HullState, *recent, gaps, recorded, order_by=[col(HullState.built_at).desc()], limit=_MOST_HULLS)


_CANDIDATES_A_STATUS = 4


def cutup_candidates(book: Reader, series: str) -> list[HullState]:
    """Hulls since the last cut-up, those that are lost anyway first, since a cut-up scraps its hull."""
    own = [col(HullState.series) == series]
    newest = [col(HullState.built_at).desc()]
    if cut := book.find(HullState, *own, col(HullState.cut_up), order_by=newest, limit=1):
        own.append(col(HullState.built_at) >= cut[0].built_at)
    found: list[HullState] = []
    for statuses in ([Status.SCRAPPED], [Status.HELD], [Status.INCOMPLETE, Status.READY]):
        wanted = [~col(HullState.cut_up), col(HullState.status).in_([status.value for status in statuses])]
        found += book.find(HullState, *own, *wanted, order_by=newest, limit=_CANDIDATES_A_STATUS)
    return found


class LotState(NamedTuple):
    held: bool
    expired: bool
    lacking: bool


def lot_states(book: Reader, lots: Collection[Lot]) -> dict[str, LotState]:
    """What a list shows of each lot. It is held if no type may use it, or if it has held the hulls of one."""
    today, found = book.calendar.today, {}
    opened = {
        row.subject for row in book.among(Nonconformity, "subject", (lot.key for lot in lots), subject_kind="lots")
    }
    by_kind: dict[str, list[Lot]] = {}
    for lot in lots:
        by_kind.setdefault(book.every(Material)[lot.material].kind, []).append(lot)
    for material_kind, own in by_kind.items():
        timeless = [changed(lot, "use_by", None) for lot in own]
        each = [lot_warnings(book, timeless, date.max, standards) for standards in for_material(book, material_kind)]
        for lot in own:
            warnings = [warning for by_lot in each if (warning := by_lot[lot.key])]
            stopped = len(warnings) == len(each)
            holding = sum(warning.holds for warning in warnings)
            held = holding == len(each) or (holding > 0 and lot.key in opened)
            found[lot.key] = LotState(held, lot.use_by is not None and lot.use_by < today, stopped and not held)
    return found
