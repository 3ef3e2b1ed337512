"""Keeps the register of hulls in step with the records that it follows from."""

from collections.abc import Collection, Sequence
from datetime import date
from functools import cache
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.records.cutups import CutupPoint
from qms.records.derived import HullState, Status
from qms.records.designs import HullType, Mould, StandardsChange
from qms.records.hulls import Hull, Moulding
from qms.records.kinds import Record, kind_of, kinds, row_type
from qms.records.settings import Settings
from qms.yard.changes import Change, versions
from qms.yard.codes import first_codes
from qms.yard.reader import Reader
from qms.yard.standards import strictest_on
from qms.yard.storing import differences

_UNJUDGED = Status.INCOMPLETE.value
ALL_HULLS = sa.union(*(sa.select(col(model.key)) for model in (Hull, Moulding, HullState)))


def affected(book: Reader, model: type[Record], changes: Sequence[Change]) -> set[str]:
    """The hulls whose place in the register these changes may move."""
    if model in (Hull, Moulding, CutupPoint) or kind_of(model).builds:
        return {row.hull for row in versions(changes)}
    if model is Mould:
        codes = {row.key for row in versions(changes, "type")}
        # Voiding a mould moves none of its hulls: while one names it, the void is refused.
        moulded = book.among(HullState, "series", codes & book.every(Mould).keys())
        return {
            hull.key
            for hull in moulded + book.among(HullState, "type", codes)
            if hull.mould is None or hull.mould in book.every(Mould)
        }
    if model in (HullType, StandardsChange):
        rows = versions(changes, "process", "standards") if model is HullType else versions(changes)
        return {
            hull.key for hull in book.among(HullState, "type", {row.type for row in rows} & book.every(HullType).keys())
        }
    if model is Settings and versions(changes, "timezone"):
        return set(book.scalars(ALL_HULLS))
    return set()


def series_of_type(book: Reader, hull_type: str) -> str:
    """What a type's hulls are counted under where they have no mould. It is never the code of a mould."""
    series = hull_type
    while series in book.every(Mould):
        series += " (type)"
    return series


def _work_days(book: Reader, hulls: Collection[str]) -> dict[str, list[str]]:
    days: dict[str, set[str]] = {}
    for kind in kinds().values():
        if times_of := kind.builds:
            rows: list[Any] = book.among(kind.model, "hull", hulls)
            for row in rows:
                days.setdefault(row.hull, set()).update(str(book.calendar.day(at)) for at in times_of(row))
    return {hull: sorted(each) for hull, each in days.items() if each}


def corrections(book: Reader, hulls: Collection[str]) -> list[Change]:
    """What must change for the register to agree with the records of these hulls. Status is settled later."""
    stored, mouldings, begun = (book.by_key(HullState, hulls), book.by_key(Moulding, hulls), book.by_key(Hull, hulls))
    cut = {hull for (hull,) in book.picked(CutupPoint, ["hull"], "hull", hulls)}
    moulds, types, calendar, state = book.every(Mould), book.every(HullType), book.calendar, row_type(HullState)
    worked, first_numbers, wanted = _work_days(book, hulls), first_codes(book, "hulls"), {}
    standards = cache(lambda design, *days: strictest_on(book, design, days).key)
    for number in hulls:
        mould: str | None
        if moulding := mouldings.get(number):
            design, mould, at = moulds[moulding.mould].type, moulding.mould, moulding.moulded_at
        elif hull := begun.get(number):
            design, mould, at = hull.type, hull.mould, calendar.start_of(hull.built_on)
        else:
            continue
        status = stored[number].status if number in stored else _UNJUDGED
        day, series = calendar.day(at), mould or series_of_type(book, design)
        place = (number, design, types[design].process, mould, series, at, day, number in cut, status)
        began = date.fromisoformat(worked[number][0]) if number in worked and not moulding else day
        wanted[number] = state(*place, standards(design, day, began), worked.get(number), first_numbers.get(number))
    return differences(stored, wanted)
