"""Tasks for the Today page about instruments."""

from collections.abc import Iterator
from datetime import timedelta

from qms.core.paths import record_path
from qms.core.roles import QA
from qms.core.text import _
from qms.gate.agenda import NOTICE_DAYS, Task, Urgency
from qms.storage.read import ReadTransaction
from qms.subjects.calibration.records import Instrument
from qms.subjects.calibration.services import failed_before_the_upgrade, histories


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    today = tx.calendar.today
    for row in (row for row in failed_before_the_upgrade(tx) if row.holds_unnamed is None):
        message = _(
            "{name} was found out of tolerance on {day}. Decide whether to hold work that names no instrument",
            name=row.instrument,
            day=row.calibrated_on,
        )
        yield Task(Urgency.OPEN, message, f"{record_path('calibrations', row.key)}/edit#f-holds_unnamed", QA)
    in_use = [row.key for row in tx.every(Instrument).values() if not row.retired]
    for name, history in sorted(histories(tx, in_use).items()):
        last, path = history[-1] if history else None, record_path("instruments", name)
        if last and not last.left_ok:
            yield Task(Urgency.OVERDUE, _("Instrument {name} is out of tolerance", name=name), path)
        elif last is None or last.valid_until is None:
            yield Task(Urgency.OPEN, _("Instrument {name} has no valid calibration on record", name=name), path)
        elif last.valid_until < today:
            message = _("The calibration of {name} ended on {day}", name=name, day=last.valid_until)
            yield Task(Urgency.OVERDUE, message, path)
        elif last.valid_until <= today + timedelta(days=NOTICE_DAYS):
            message = _("The calibration of {name} ends on {day}", name=name, day=last.valid_until)
            yield Task(Urgency.EXPIRING, message, path, due=last.valid_until)
