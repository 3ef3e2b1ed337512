"""Keeps the register of hulls in step with the records that it follows from."""

from collections.abc import Collection, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.records.cutups import CutupPoint
from qms.records.derived import HullState, Status
from qms.records.designs import HullType, Mould
from qms.records.hulls import Hull, Moulding
from qms.records.kinds import Record, row_type
from qms.records.settings import Settings
from qms.yard.changes import Change, versions
from qms.yard.reader import Reader
from qms.yard.storing import differences

_UNJUDGED = Status.INCOMPLETE.value
ALL_HULLS = sa.union(*(sa.select(col(model.key)) for model in (Hull, Moulding, HullState)))


def affected(book: Reader, model: type[Record], changes: Sequence[Change]) -> set[str]:
    """The hulls whose place in the register these changes may move."""
    if model in (Hull, Moulding, CutupPoint):
        return {change.row.hull for change in changes}
    # Voiding a mould or a type moves no hull: while one names it, the void is refused.
    changes = [change for change in changes if change.new is not None]
    if model is Mould:
        return {s.key for s in book.among(HullState, "series", (row.key for row in versions(changes, "type")))}
    if model is HullType:
        return {s.key for s in book.among(HullState, "type", (row.key for row in versions(changes, "process")))}
    if model is Settings and versions(changes, "timezone"):
        return set(book.scalars(ALL_HULLS))
    return set()


def corrections(book: Reader, hulls: Collection[str]) -> list[Change]:
    """What must change for the register to agree with the records of these hulls. Status is settled later."""
    stored, mouldings, begun = (book.by_key(HullState, hulls), book.by_key(Moulding, hulls), book.by_key(Hull, hulls))
    cut = {hull for (hull,) in book.picked(CutupPoint, ["hull"], "hull", hulls)}
    moulds, types, calendar, state = book.every(Mould), book.every(HullType), book.calendar, row_type(HullState)
    wanted = {}
    for number in hulls:
        mould: str | None
        if moulding := mouldings.get(number):
            design, mould, at = moulds[moulding.mould].type, moulding.mould, moulding.moulded_at
        elif hull := begun.get(number):
            design, mould, at = hull.type, hull.mould, calendar.start_of(hull.built_on)
        else:
            continue
        status = stored[number].status if number in stored else _UNJUDGED
        wanted[number] = state(
            number, design, types[design].process, mould, mould or design, at, calendar.day(at), number in cut, status
        )
    return differences(stored, wanted)
