"""Older hulls go to their customers, some of them just before their lot fails in the laboratory."""

from datetime import date
from functools import partial

from sqlmodel import col

from qms.core.roles import Role
from qms.gate.release import release
from qms.storage.derived import HullState, Status
from qms.storage.write import WriteTransaction
from seeds.demo.story import Story

_SIGNINGS = {176: 190, 22: 30, 1: 26}
"""Maps each day of release to the build day of the newest hull released then. Both are in days ago."""
_CUSTOMERS = ("Customer K-101", "Customer K-102", "Dealer D-07")
_MONTHS = "ABCDEFGHIJKL"


def tell(story: Story) -> None:
    for days_ago, built in _SIGNINGS.items():
        story.act(days_ago, Role.QA, partial(_sign, built_by=story.day(built), days_ago=days_ago))


def _sign(tx: WriteTransaction, built_by: date, days_ago: int) -> None:
    ready = [col(HullState.status) == Status.READY.value, col(HullState.built_on) <= built_by]
    hulls = tx.find(HullState, *ready, order_by=[col(HullState.built_at), col(HullState.key)])
    for index, customer in enumerate(_CUSTOMERS):
        if theirs := hulls[index :: len(_CUSTOMERS)]:
            # The dealer's hulls go abroad, and so carry a craft number.
            numbers = {h.key: _craft_number(h, days_ago, n) for n, h in enumerate(theirs) if customer == _CUSTOMERS[-1]}
            release(tx, [hull.key for hull in theirs], customer, cins=numbers, left_on=tx.calendar.today)


def _craft_number(hull: HullState, days_ago: int, count: int) -> str:
    day = hull.built_on
    return f"ID-DEM{days_ago % 100:02}{count:03}{_MONTHS[day.month - 1]}{day.year % 10}{day.year % 100:02}"
