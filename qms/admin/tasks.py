"""What the day's work says about backups and restores."""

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
from qms.storage.read import Reader

OLD = timedelta(days=7)


def tasks(book: Reader) -> Iterator[Task]:
    if last := last_backup(book.connection):
        if book.now - last > OLD:
            said = _("The last backup is {days} days old", days=(book.now - last).days)
            yield Task(Urgency.OVERDUE, said, "/backups", OFFICE)
    elif any(book.now - datetime.fromisoformat(first.at) > OLD for first in book.among(Entry, "number", [1])):
        yield Task(Urgency.OPEN, _("This yard has never been backed up"), "/backups", OFFICE)
    if restore := latest_restore(book):
        if not restore.numbers_given:
            said = _("The yard was restored from a backup. Give each mould's last used number")
            yield Task(Urgency.OVERDUE, said, "/backups/last-numbers", QA)
        given = book.every(LastNumber).values()
        known = book.by_key(HullState, (row.last_number for row in given))
        for row in (row for row in given if row.last_number not in known):
            said = _(
                "A restore lost the hulls of {mould} up to {number}. Enter them again",
                mould=row.series,
                number=row.last_number,
            )
            yield Task(Urgency.OVERDUE, said, "/backups", OFFICE)
