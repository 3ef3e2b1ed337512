"""The count of each mould's hulls toward its next cut-up."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col
from sqlmodel.sql.sqltypes import UTCDateTime

from qms.ordering import natural
from qms.records.derived import Finding, HullState
from qms.records.designs import LAMINATED, WELDED, HullType, Mould
from qms.records.kinds import make
from qms.rules.checks import PASS, Verdict, worst
from qms.rules.cutups import MouldState, mould_state
from qms.text import Text, _
from qms.yard.reader import Reader

Position = tuple[datetime, Any]
_EVER = datetime(1, 1, 2, tzinfo=UTC), datetime(9999, 1, 1, tzinfo=UTC)
_KEY, _AT, _OF_SERIES = col(HullState.key), col(HullState.built_at), col(HullState.series) == sa.bindparam("series")
_LATEST_CUTS = (
    sa.select(_KEY, _AT)
    .where(_OF_SERIES, col(HullState.cut_up) == sa.true())
    .order_by(_AT.desc())
    .limit(sa.bindparam("most"))
)
# The time is only compared with its neighbour's, so it is not converted.
_BETWEEN: Any = (
    sa.select(_KEY, sa.type_coerce(_AT, sa.types.NullType()))
    .where(_OF_SERIES, _AT.between(sa.bindparam("start"), sa.bindparam("end")))
    .order_by(_AT)
)
_LATER = sa.select(sa.func.count()).where(_OF_SERIES, sa.bindparam("start", type_=UTCDateTime) < _AT)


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


def cuts_of(book: Reader, series: str, latest: int | None = None) -> list[Cut]:
    """A mould's cut-ups in order, with their verdicts. One counts as passed only if its gauges can be trusted too."""
    if latest is None:
        states = book.among(HullState, "series", [series], cut_up=True)
    else:
        states = [make(HullState, **row._mapping) for row in book.rows(_LATEST_CUTS, series=series, most=latest)]
    findings = book.grouped(Finding, "subject", (state.key for state in states), subject_kind="cutups")
    cuts = [
        Cut(state.key, state.built_at, worst([PASS, *(Verdict(f.verdict) for f in findings.get(state.key, ()))]))
        for state in states
    ]
    return sorted(cuts, key=lambda cut: position(cut.hull, cut.built_at))


def hulls_between(book: Reader, series: str, start: datetime | None, end: datetime | None) -> list[str]:
    """A mould's hulls in order, within inclusive bounds."""
    at_once: dict[object, list[str]] = {}
    for hull, built_at in book.rows(_BETWEEN, series=series, start=start or _EVER[0], end=end or _EVER[1]):
        at_once.setdefault(built_at, []).append(hull)
    return [hull for hulls in at_once.values() for hull in (sorted(hulls, key=natural) if hulls[1:] else hulls)]


def opening_count(book: Reader, series: str) -> int:
    mould = book.every(Mould).get(series)
    return (mould and mould.hulls_since_cutup) or 0


def _last_passed(book: Reader, series: str) -> Cut | None:
    """It is nearly always the latest cut-up, so the others are read only if need be."""
    cuts = cuts_of(book, series, latest=2)
    if cuts[1:] and (cuts[1].verdict is not PASS or cuts[0].built_at == cuts[1].built_at):
        cuts = cuts_of(book, series)
    return next((cut for cut in reversed(cuts) if cut.verdict is PASS), None)


def count_of(book: Reader, series: str, hull_type: str) -> Count:
    if last := _last_passed(book, series):
        tied = hulls_between(book, series, last.built_at, last.built_at)
        since = len(tied) - tied.index(last.hull) - 1 + book.rows(_LATER, series=series, start=last.built_at)[0][0]
    else:
        since = opening_count(book, series) + book.rows(_LATER, series=series, start=_EVER[0])[0][0]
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
