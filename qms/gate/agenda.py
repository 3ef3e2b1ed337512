"""Collects the tasks for the Today page. Each `tasks.py` has `tasks(tx)`, which yields what waits for a person."""

from collections.abc import Iterable
from datetime import date
from enum import IntEnum
from typing import NamedTuple

from qms.core.installed import modules
from qms.core.roles import REVIEWERS, Roles
from qms.core.text import Text, _
from qms.storage.read import ReadTransaction

NOTICE_DAYS = 60
"""The Today page warns this many days before something expires."""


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
    """The page on which the user does the task."""
    roles: Roles = REVIEWERS
    parts: tuple[Part, ...] = ()
    """The first few of the things that the task counts."""
    due: date = date.max
    """Tasks with the same urgency are sorted by this day."""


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
    groups = [
        Group(heading, [task for task in listed if task.urgency in urgencies]) for heading, urgencies in _HEADINGS
    ]
    return [group for group in groups if group.tasks]
