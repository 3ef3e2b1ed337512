"""The demo's timeline. Chapters say what happened how many days ago, and it is played in order of time."""

import random
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from qms.core.roles import ROLE_NAMES, Actor, Role
from qms.gate.recompute import recompute
from qms.gate.yard import Yard
from qms.storage.kinds import Record, kind_of
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction

YARD, TIMEZONE = "Demo Boatyard", "Asia/Jakarta"
PASSWORD = "hullbook demo"
BEGINNING = 380
"""How many days ago the yard was set up."""


class Scene(NamedTuple):
    days_ago: int
    role: Role
    what: Draft | Callable[[WriteTransaction], object]


def actor(role: Role) -> Actor:
    return Actor(f"{ROLE_NAMES[role].english} ({role})", frozenset({role}))


class Story:
    def __init__(self, now: datetime) -> None:
        self.now = now
        self._scenes: list[Scene] = []

    def day(self, days_ago: int) -> date:
        return self.now.astimezone(ZoneInfo(TIMEZONE)).date() - timedelta(days=days_ago)

    def time(self, days_ago: int, hour: int, minute: int = 0) -> datetime:
        return datetime.combine(self.day(days_ago), time(hour, minute), ZoneInfo(TIMEZONE))

    def enter(self, days_ago: int, role: Role, model: type[Record], reason: str = "", /, **cells: Any) -> None:
        """Enter a record on the evening of that day. `days_ago` must be at least 1."""
        self._scenes.append(Scene(days_ago, role, Draft(kind_of(model), cells, reason=reason)))

    def act(self, days_ago: int, role: Role, action: Callable[[WriteTransaction], object]) -> None:
        """Run a service after that day's records are entered and judged."""
        self._scenes.append(Scene(days_ago, role, action))

    def play(self, yard: Yard) -> None:
        """Play the scenes in order.

        Scenes of one day and role share transactions, so `entry_day` keeps the demo quick.
        """

        def turn(scene: Scene) -> tuple[int, bool, bool, Role]:
            return -scene.days_ago, callable(scene.what), scene.role is not Role.QA, scene.role

        for (day, _acts, _later, role), scenes in groupby(sorted(self._scenes, key=turn), key=turn):
            evening = self.time(-day, 18)
            yard.clock = lambda evening=evening: evening  # type: ignore[misc]
            whats = [scene.what for scene in scenes]
            with yard.write(actor(role)) as tx:
                tx.enter(what for what in whats if isinstance(what, Draft))
                for action in filter(callable, whats):
                    action(tx)
                    recompute(tx)


def entry_day(days_ago: int) -> int:
    """The day on which work is entered: the end of its week. The days are 1, 8, 15 and so on."""
    return days_ago - (days_ago - 1) % 7


def near(dice: random.Random, mean: float | Decimal, spread: float, places: int = 1) -> Decimal:
    """A measured value, never more than 2.5 spreads from its mean."""
    return round(Decimal(float(mean) + spread * max(-2.5, min(2.5, dice.gauss()))), places)
