"""The day's work. Each `tasks.py` has `tasks(book)`, which yields what waits for a person."""

from collections.abc import Iterable
from datetime import date
from enum import IntEnum
from typing import NamedTuple

from qms.core.installed import modules
from qms.core.roles import REVIEWERS, Roles
from qms.core.text import Text, _
from qms.storage.read import ReadTransaction

NOTICE_DAYS = 60
"""How long before something expires the day's work says so."""


class Urgency(IntEnum):
    RECALL = 0
    HOLD = 1
    NONCONFORMITY = 2
    OVERDUE = 3
    COMING = 4
    READY = 5
    OPEN = 6
    DRIFT = 7
    EXPIRING = 8


_HEADINGS = [
    (_("Holds and recalls"), (Urgency.RECALL, Urgency.HOLD)),
    (_("Nonconformities, and what is overdue"), (Urgency.NONCONFORMITY, Urgency.OVERDUE)),
    (_("Coming up"), (Urgency.COMING,)),
    (_("Ready to sign"), (Urgency.READY,)),
    (_("To do"), (Urgency.OPEN,)),
    (_("Early warnings"), (Urgency.DRIFT,)),
    (_("Ends within {days} days", days=NOTICE_DAYS), (Urgency.EXPIRING,)),
]


class Part(NamedTuple):
    text: Text
    path: str


class Task(NamedTuple):
    urgency: Urgency
    text: Text
    path: str
    """The page on which it is dealt with."""
    roles: Roles = REVIEWERS
    parts: tuple[Part, ...] = ()
    """The first few of the things that it counts."""
    due: date = date.max
    """Among tasks as urgent, the soonest comes first."""


class Group(NamedTuple):
    heading: Text
    tasks: list[Task]

    @property
    def urgent(self) -> bool:
        return self.tasks[0].urgency <= Urgency.OVERDUE


def agenda(tx: ReadTransaction) -> list[Task]:
    found: list[Task] = [task for module in modules("tasks") for task in module.tasks(tx)]
    return sorted(found, key=lambda task: (task.urgency, task.due))


def grouped(tasks: Iterable[Task]) -> list[Group]:
    listed = list(tasks)
    groups = [Group(heading, [task for task in listed if task.urgency in among]) for heading, among in _HEADINGS]
    return [group for group in groups if group.tasks]
