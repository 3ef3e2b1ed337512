"""What the moulding form proposes: a lot, and hulls to finish. It never proposes a measured value."""

from datetime import date, timedelta

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import FAIL, Part
from qms.core.standards import Standards
from qms.gate.records.dispositions import Acceptance, Disposition
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.reviews import Review
from qms.register.materials import POWDER, Lot, Material
from qms.register.numbering import latest_hull
from qms.storage.derived import Finding, HullState, Status
from qms.storage.read import ReadTransaction, cached_query
from qms.subjects.materials.lot_warnings import LotWarning, lot_warnings
from qms.subjects.moulding.judges import lot_checks
from qms.subjects.moulding.records import Moulding, charges

_MOST_LOTS, _MOST_HULLS, _RECENT = 300, 12, timedelta(days=14)


def last_lot(tx: ReadTransaction, mould: str) -> str | None:
    """The lot of the last charge of the mould's latest hull, since that is the bag that is open."""
    latest = latest_hull(tx, mould)
    record = tx.get(Moulding, latest.key) if latest else None
    return next((charge.lot for charge in reversed(charges(record)) if charge.lot), None) if record else None


@cached_query(Lot, Material, Acceptance, Disposition, Nonconformity, Review)
def powder_lots(tx: ReadTransaction, day: date, standards: Standards) -> dict[str, LotWarning | None]:
    """The latest powder lots, each with its warning."""
    powders = [material.key for material in tx.every(Material).values() if material.kind == POWDER]
    lots = tx.find(Lot, col(Lot.material).in_(powders), order_by=[col(Lot.received_on).desc()], limit=_MOST_LOTS)

    def use(lot: Lot) -> list[Part]:
        return [part for check in lot_checks(tx, [lot], day, standards) if check for part in check.parts]

    return lot_warnings(tx, lots, day, standards, use)


def unfinished(tx: ReadTransaction) -> list[HullState]:
    """Recent hulls whose moulding record still has blanks."""
    gaps = sa.exists().where(
        col(Finding.subject) == col(HullState.key), col(Finding.judge) == "moulding", col(Finding.verdict) != FAIL.value
    )
    recorded = sa.exists().where(col(Moulding.key) == col(HullState.key))
    recent = [col(HullState.built_at) >= tx.now - _RECENT, col(HullState.status) != Status.SCRAPPED.value]
    return tx.find(HullState, *recent, gaps, recorded, order_by=[col(HullState.built_at).desc()], limit=_MOST_HULLS)
