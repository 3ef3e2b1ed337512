"""Tasks for the Today page about backups and restores."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from qms.admin.restores import latest_restore
from qms.core.roles import OFFICE, QA
from qms.core.text import _
from qms.gate.agenda import Task, Urgency
from qms.ledger.entries import Entry
from qms.register.restores import LastNumber
from qms.storage.derived import HullState
from qms.storage.notes import last_backup
from qms.storage.read import ReadTransaction

OLD = timedelta(days=7)


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    if last := last_backup(tx.connection):
        if tx.now - last > OLD:
            message = _("The last backup is {days} days old", days=(tx.now - last).days)
            yield Task(Urgency.OVERDUE, message, "/backups", OFFICE)
    elif any(tx.now - datetime.fromisoformat(first.at) > OLD for first in tx.where_in(Entry, "number", [1])):
        yield Task(Urgency.OPEN, _("This yard has never been backed up"), "/backups", OFFICE)
    if restore := latest_restore(tx):
        if not restore.numbers_given:
            message = _("The yard was restored from a backup. Give each mould's last used number")
            yield Task(Urgency.OVERDUE, message, "/backups/last-numbers", QA)
        given = tx.every(LastNumber).values()
        known = tx.by_key(HullState, (row.last_number for row in given))
        for row in (row for row in given if row.last_number not in known):
            message = _(
                "A restore lost the hulls of {mould} up to {number}. Enter them again",
                mould=row.series,
                number=row.last_number,
            )
            yield Task(Urgency.OVERDUE, message, "/backups", OFFICE)
