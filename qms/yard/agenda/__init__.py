"""The day's work. Every module here has `tasks(book)`, which yields what waits for a person."""

from enum import IntEnum
from typing import NamedTuple

from qms.discovery import modules
from qms.records.roles import REVIEWERS, Roles
from qms.text import Text
from qms.yard.reader import Reader

NOTICE_DAYS = 60
"""How long before something expires the day's work says so."""


class Urgency(IntEnum):
    RECALL = 0
    HOLD = 1
    OVERDUE = 2
    OPEN = 3
    COMING = 4
    READY = 5
    EXPIRING = 6


class Task(NamedTuple):
    urgency: Urgency
    text: Text
    path: str
    """The page on which it is dealt with."""
    roles: Roles = REVIEWERS


def agenda(book: Reader) -> list[Task]:
    found: list[Task] = [task for module in modules(__name__) for task in module.tasks(book)]
    return sorted(found, key=lambda task: task.urgency)
