"""A hull's status is derived, never typed."""

from collections.abc import Collection

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState, Status
from qms.yard.changes import Change
from qms.yard.evidence import findings_of
from qms.yard.holds import active_holds
from qms.yard.reader import Reader


def corrections(book: Reader, hulls: Collection[str]) -> list[Change]:
    """The hulls among these whose stored status is not the one that follows from the records."""
    states = book.by_key(HullState, hulls)
    holds, findings = active_holds(book, states), findings_of(book, states)
    changes = []
    for hull, state in states.items():
        if state.cut_up:
            status = Status.SCRAPPED
        elif hull in holds:
            status = Status.HELD
        else:
            status = Status.INCOMPLETE if findings[hull] else Status.READY
        if status != state.status:
            changes.append(Change(state, state._replace(status=status.value)))  # type: ignore[attr-defined]
    return changes


def tally(book: Reader) -> dict[Status, int]:
    found = dict(book.rows(sa.select(col(HullState.status), sa.func.count()).group_by(col(HullState.status))))
    return {status: found.get(status.value, 0) for status in Status}
