"""Approvals and shelf lives that are about to end."""

from collections.abc import Iterator
from datetime import date, timedelta

from sqlmodel import col

from qms.core.paths import record_path
from qms.core.roles import STAFF
from qms.core.text import _
from qms.gate.agenda import NOTICE_DAYS, Task, Urgency
from qms.gate.trace import stocks
from qms.register.materials import Lot, Material
from qms.storage.read import ReadTransaction
from qms.subjects.materials.services import approvals

# Resin keeps for a few months, so the usual notice would list nearly every lot.
_SHELF_NOTICE = timedelta(days=14)


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    today, notice = tx.calendar.today, timedelta(days=NOTICE_DAYS)
    for material in tx.every(Material).values():
        end = max((end for _start, end in approvals(tx, material) if end), default=None)
        if end and today - notice <= end <= today + notice:
            arguments = {"material": material.key, "day": end}
            text = (
                _("The approval of {material} ended on {day}", **arguments)
                if end < today
                else _("The approval of {material} ends on {day}", **arguments)
            )
            yield Task(
                Urgency.OVERDUE if end < today else Urgency.EXPIRING,
                text,
                record_path("materials", material.key),
                due=end if end >= today else date.max,
            )
    lots = tx.find(Lot, col(Lot.use_by).between(today, today + _SHELF_NOTICE), order_by=[col(Lot.use_by)])
    for lot, stock in zip(lots, stocks(tx, lots).values(), strict=True):
        if stock.left_kg is None or stock.left_kg > 0:
            text = _("The shelf life of lot {lot} ends on {day}", lot=lot.key, day=lot.use_by)
            yield Task(Urgency.EXPIRING, text, record_path("lots", lot.key), STAFF, due=lot.use_by or today)
