"""The count of each mould's hulls toward its next cut-up."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.ordering import natural
from qms.records.derived import Finding, HullState
from qms.records.designs import LAMINATED, WELDED, HullType, Mould
from qms.rules.checks import PASS, Verdict, worst
from qms.rules.cutups import MouldState, mould_state
from qms.text import Text, _
from qms.yard.reader import Reader

Position = tuple[datetime, Any]


class Cut(NamedTuple):
    hull: str
    built_at: datetime
    verdict: Verdict


class Count(NamedTuple):
    mould: str
    type: str
    since_cutup: int
    state: MouldState
    limit: int

    @property
    def advice(self) -> Text:
        said = {"mould": self.mould, "count": self.since_cutup, "limit": self.limit}
        if self.state is MouldState.OVERDUE:
            return _("{mould} is overdue: {count} hulls since a passed cut-up. Each new hull is held", **said)
        if self.state is MouldState.DUE:
            return _("{mould} has reached {limit} hulls. Cut one up before the next is built", **said)
        return _(
            "{mould} has made {count} of {limit} hulls. A cut-up is due within {left}",
            **said,
            left=self.limit - self.since_cutup,
        )


def position(hull: str, built_at: datetime) -> Position:
    """Hulls count in order of moulding, and by number within the same minute or day."""
    return built_at, natural(hull)


def cuts_of(book: Reader, series: str) -> list[Cut]:
    """A mould's cut-ups in order, with their verdicts. One counts as passed only if its gauges can be trusted too."""
    states = book.among(HullState, "series", [series], cut_up=True)
    findings = book.grouped(Finding, "subject", (state.key for state in states), subject_kind="cutups")
    cuts = [
        Cut(state.key, state.built_at, worst([PASS, *(Verdict(f.verdict) for f in findings.get(state.key, ()))]))
        for state in states
    ]
    return sorted(cuts, key=lambda cut: position(cut.hull, cut.built_at))


def hulls_between(book: Reader, series: str, start: datetime | None, end: datetime | None) -> list[str]:
    """A mould's hulls in order, within inclusive bounds."""
    statement = sa.select(col(HullState.key), col(HullState.built_at)).where(col(HullState.series) == series)
    if start is not None:
        statement = statement.where(col(HullState.built_at) >= start)
    if end is not None:
        statement = statement.where(col(HullState.built_at) <= end)
    at_once: dict[datetime, list[str]] = {}
    for hull, built_at in book.rows(statement.order_by(col(HullState.built_at))):
        at_once.setdefault(built_at, []).append(hull)
    return [hull for hulls in at_once.values() for hull in (sorted(hulls, key=natural) if hulls[1:] else hulls)]


def opening_count(book: Reader, series: str) -> int:
    mould = book.every(Mould).get(series)
    return (mould and mould.hulls_since_cutup) or 0


def count_of(book: Reader, series: str, hull_type: str) -> Count:
    passed = [cut for cut in cuts_of(book, series) if cut.verdict is PASS]
    if passed:
        hulls = hulls_between(book, series, passed[-1].built_at, None)
        since = len(hulls) - hulls.index(passed[-1].hull) - 1
    else:
        since = opening_count(book, series) + book.count(HullState, col(HullState.series) == series)
    rule = book.rules("cutup.frequency", book.calendar.today)
    return Count(series, hull_type, since, mould_state(rule, since), int(rule["every"]))


def counts(book: Reader) -> list[Count]:
    return sorted((count_of(book, *pair) for pair in dict(_series(book)).items()), key=lambda c: natural(c.mould))


def _series(book: Reader) -> Iterator[tuple[str, str]]:
    """Every polyethylene mould, and every type that has hulls without one or that is welded without one."""
    types, moulds = book.every(HullType), book.every(Mould).values()
    for design in types.values():
        own = [mould.key for mould in moulds if mould.type == design.key]
        if design.process != LAMINATED:
            yield from ((mould, design.key) for mould in own)
            unmoulded = book.find(HullState, col(HullState.series) == design.key, limit=1)
            if unmoulded or (design.process == WELDED and not own):
                yield design.key, design.key
