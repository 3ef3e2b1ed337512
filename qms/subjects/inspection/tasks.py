"""Tasks for the Today page about lot inspection."""

from collections.abc import Iterator

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import MISSING
from qms.core.paths import to_segment
from qms.core.roles import STAFF
from qms.core.text import _
from qms.gate.agenda import Task, Urgency
from qms.storage.derived import Finding, HullState, Status
from qms.storage.read import ReadTransaction
from qms.subjects.inspection.progress import SUBJECT
from qms.subjects.inspection.records import InspectionLot, Member


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    lacking = col(Finding.verdict) == MISSING.value
    unfinished = tx.find(Finding, lacking, col(Finding.rule) == "inspection.lot")
    deliveries = (finding.subject for finding in unfinished if finding.subject_kind != SUBJECT)
    numbers = [finding.subject for finding in unfinished if finding.subject_kind == SUBJECT]
    for number in sorted(numbers + [lot.key for lot in tx.where_in(InspectionLot, "delivery", deliveries)]):
        message = _("The sample of {number} waits for inspection", number=number)
        yield Task(Urgency.OPEN, message, f"/inspections/{to_segment(number)}", STAFF)
    awaited = (
        sa.select(col(Member.inspection), sa.func.count())
        .select_from(Finding)
        .join(Member, col(Member.key) == col(Finding.subject))
        .join(HullState, col(HullState.key) == col(Member.key))
        .where(lacking, col(Finding.rule) == "inspection.hull", col(HullState.status) != Status.SCRAPPED.value)
        .group_by(col(Member.inspection))
        .order_by(col(Member.inspection))
    )
    for number, count in tx.rows(awaited):
        message = _("Hulls of the refused lot {number} to examine again: {count}", number=number, count=count)
        yield Task(Urgency.HOLD, message, f"/inspections/{to_segment(number)}", STAFF)
