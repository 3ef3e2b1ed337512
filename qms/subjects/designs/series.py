"""A type's craft in order of building, each with its place under the series rule."""

from collections.abc import Collection
from datetime import date, datetime

import sqlalchemy as sa
from sqlmodel import col

from qms.core.standards import IRS
from qms.register.facts import facts, latest
from qms.storage.derived import HullState, position
from qms.storage.read import ReadTransaction
from qms.storage.settings import AdoptedRulebook
from qms.subjects.designs.records import LightweightSurvey, StabilityTest
from qms.subjects.designs.rules.series import Craft, Place, SeriesRole, place

RULE = "stability.series"


def reach(tx: ReadTransaction) -> int:
    """The most craft that one test can exempt, under any of the yard's rulebooks. No query needs to look further."""
    days = {row.adopted_on or date.min for row in tx.every(AdoptedRulebook).values()}
    return max(int(tx.rules(RULE, day)["exempt"]) for day in days)


def around(tx: ReadTransaction, hull_type: str, times: Collection[datetime], *, after: bool = False) -> list[HullState]:
    """The hulls built from the first of `times` to the last, and those within reach before them, or after."""
    at, of_type, first, last = col(HullState.built_at), col(HullState.type) == hull_type, min(times), max(times)
    beyond = sa.select(at).where(of_type, at > last if after else at < first).order_by(at if after else at.desc())
    edges = [first, last, *tx.scalars(beyond.limit(reach(tx)))]
    states = tx.find(HullState, of_type, at.between(min(edges), max(edges)))
    return sorted(states, key=position)


def places(tx: ReadTransaction, hull_type: str, wanted: Collection[HullState]) -> dict[str, Place]:
    """The place of each of these hulls of one type, in order of building."""
    if not wanted:
        return {}
    states, keys = around(tx, hull_type, [state.built_at for state in wanted]), {state.key for state in wanted}
    hulls, back = [state.key for state in states], reach(tx)
    tests = latest(tx.where_in(StabilityTest, "hull", hulls, standard=IRS))
    surveys = tx.by_key(LightweightSurvey, hulls)
    crafts = [
        Craft(
            hull,
            facts(StabilityTest, tests[hull]) if hull in tests else None,
            facts(LightweightSurvey, surveys.get(hull)),
        )
        for hull in hulls
    ]
    return {
        state.key: place(tx.rules(RULE, state.built_on), crafts[max(0, index - back) : index], crafts[index])
        for index, state in enumerate(states)
        if state.key in keys
    }


def newest(tx: ReadTransaction, hull_type: str, count: int) -> list[Place]:
    order = [col(HullState.built_at).desc()]
    states = tx.find(HullState, col(HullState.type) == hull_type, order_by=order, limit=count)
    if states:
        # Hulls with the same time are in natural order of their numbers, which SQL cannot sort by.
        states = around(tx, hull_type, [state.built_at for state in states])[-count:]
    return list(places(tx, hull_type, states).values())


def exemptions_left(tx: ReadTransaction, hull_type: str) -> int:
    """How many more craft may go without the full test. At 0 the next one needs it."""
    exempt = int(tx.rules(RULE, tx.calendar.today)["exempt"])
    last = next(iter(newest(tx, hull_type, 1)), None)
    if last is None or last.number is None or last.role is SeriesRole.NEEDS_TEST:
        return 0
    return max(0, exempt + 1 - last.number)
