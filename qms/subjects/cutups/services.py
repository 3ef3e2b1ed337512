"""The count of each mould's hulls toward its next cut-up."""

from collections.abc import Iterator
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col
from sqlmodel.sql.sqltypes import UTCDateTime

from qms.core.checks import FAIL, PASS, Verdict, worst
from qms.core.codes import natural
from qms.core.rulebook import Rule
from qms.core.standards import LAMINATED, WELDED, Standards
from qms.core.text import Text, _
from qms.gate.judging import faults_in
from qms.register.standards import standards_on
from qms.register.state import series_of_type
from qms.register.types import HullType, Mould
from qms.rows import make_row
from qms.storage.derived import Finding, HullState, Position, Status, position
from qms.storage.read import ReadTransaction
from qms.subjects.cutups.rules import THIN_SO_FAR, MouldState, interval, mould_state

_EVER = datetime(1, 1, 2, tzinfo=UTC), datetime(9999, 1, 1, tzinfo=UTC)
_KEY, _AT, _OF_SERIES = col(HullState.key), col(HullState.built_at), col(HullState.series) == sa.bindparam("series")
_FIRST = col(HullState.first_number)
_LATEST_CUTS = (
    sa.select(_KEY, _AT, _FIRST)
    .where(_OF_SERIES, col(HullState.cut_up) == sa.true())
    .order_by(_AT.desc())
    .limit(sa.bindparam("most"))
)
# The time is only compared for equality, so skip the conversion to a datetime.
_BETWEEN: Any = (
    sa.select(_KEY, sa.type_coerce(_AT, sa.types.NullType()), _FIRST)
    .where(_OF_SERIES, _AT.between(sa.bindparam("start"), sa.bindparam("end")))
    .order_by(_AT)
)
_LATER = sa.select(sa.func.count()).where(_OF_SERIES, sa.bindparam("start", type_=UTCDateTime) < _AT)


_CANDIDATES_A_STATUS = 4


class Cut(NamedTuple):
    hull: str
    built_at: datetime
    verdict: Verdict
    position: Position
    doubtful: bool
    """True if the cut-up failed, or is unfinished and too thin so far. The hulls of its run then depend on it."""


class Count(NamedTuple):
    mould: str
    type: str
    since_cutup: int
    state: MouldState
    limit: int
    """0 for a type that is never cut up."""

    @property
    def advice(self) -> Text:
        arguments = {"mould": self.mould, "count": self.since_cutup, "limit": self.limit}
        if self.state is MouldState.OVERDUE:
            return _("{mould} is overdue: {count} hulls since a passed cut-up. Each new hull is held", **arguments)
        if self.state is MouldState.DUE:
            return _("{mould} has reached {limit} hulls. Cut one up before the next is built", **arguments)
        return _(
            "{mould} has made {count} of {limit} hulls. A cut-up is due within {left}",
            **arguments,
            left=self.limit - self.since_cutup,
        )


def frequency_rules(
    tx: ReadTransaction, hull_type: str, day: date, standards: Standards
) -> tuple[Rule | None, Rule | None]:
    """How often the class asks for a cut-up, and how often the yard does."""
    rule, every = tx.rules("cutup.frequency", day), tx.every(HullType)[hull_type].cutup_every
    return rule if standards.classed else None, interval(rule, hull_type, every) if standards.own or every else None


def cuts_of(tx: ReadTransaction, series: str, latest: int | None = None) -> list[Cut]:
    """A mould's cut-ups in order, with their verdicts. A cut-up passes only if its gauges also have no finding."""
    if latest is None:
        states = tx.where_in(HullState, "series", [series], cut_up=True)
    else:
        states = [make_row(HullState, **row._mapping) for row in tx.rows(_LATEST_CUTS, series=series, most=latest)]
    findings = tx.grouped(Finding, "subject", (state.key for state in states), subject_kind="cutups")
    return sorted((_cut(state, findings.get(state.key, [])) for state in states), key=lambda cut: cut.position)


def _cut(hull: HullState, findings: list[Finding]) -> Cut:
    verdict = worst([PASS, *(Verdict(finding.verdict) for finding in findings)])
    thin = any(fault.part.startswith(THIN_SO_FAR) for finding in findings for fault in faults_in(finding))
    return Cut(hull.key, hull.built_at, verdict, position(hull), thin or verdict is FAIL)


def hulls_between(tx: ReadTransaction, series: str, start: datetime | None, end: datetime | None) -> list[str]:
    """A mould's hulls in order, within inclusive bounds."""
    at_once: dict[object, list[str]] = {}
    renamed: dict[str, str] = {}
    for hull, built_at, first_number in tx.rows(_BETWEEN, series=series, start=start or _EVER[0], end=end or _EVER[1]):
        at_once.setdefault(built_at, []).append(hull)
        if first_number:
            renamed[hull] = first_number

    def in_order(hulls: list[str]) -> list[str]:
        return sorted(hulls, key=lambda hull: natural(renamed.get(hull) or hull)) if hulls[1:] else hulls

    return [hull for hulls in at_once.values() for hull in in_order(hulls)]


def opening_count(tx: ReadTransaction, series: str) -> int:
    mould = tx.every(Mould).get(series)
    return (mould and mould.hulls_since_cutup) or 0


def _last_passed(tx: ReadTransaction, series: str) -> Cut | None:
    """The latest cut-up has nearly always passed, so the older cut-ups are read only when needed."""
    cuts = cuts_of(tx, series, latest=2)
    if cuts[1:] and (cuts[1].verdict is not PASS or cuts[0].built_at == cuts[1].built_at):
        cuts = cuts_of(tx, series)
    return next((cut for cut in reversed(cuts) if cut.verdict is PASS), None)


def count_of(tx: ReadTransaction, series: str, hull_type: str) -> Count:
    if last := _last_passed(tx, series):
        tied = hulls_between(tx, series, last.built_at, last.built_at)
        since = len(tied) - tied.index(last.hull) - 1 + tx.rows(_LATER, series=series, start=last.built_at)[0][0]
    else:
        since = opening_count(tx, series) + tx.rows(_LATER, series=series, start=_EVER[0])[0][0]
    today = tx.calendar.today
    asking = filter(None, frequency_rules(tx, hull_type, today, standards_on(tx, hull_type, today)))
    if (rule := min(asking, key=lambda each: each["every"], default=None)) is None:
        return Count(series, hull_type, since, MouldState.OK, 0)
    return Count(series, hull_type, since, mould_state(rule, since), int(rule["every"]))


def counts(tx: ReadTransaction) -> list[Count]:
    return sorted((count_of(tx, *pair) for pair in dict(_series(tx)).items()), key=lambda c: natural(c.mould))


def _series(tx: ReadTransaction) -> Iterator[tuple[str, str]]:
    """Every polyethylene mould, and every type that has hulls without one or that is welded without one."""
    types, moulds = tx.every(HullType), tx.every(Mould).values()
    for design in types.values():
        own = [mould.key for mould in moulds if mould.type == design.key]
        if design.process != LAMINATED:
            yield from ((mould, design.key) for mould in own)
            series = series_of_type(tx, design.key)
            if tx.find(HullState, col(HullState.series) == series, limit=1) or (design.process == WELDED and not own):
                yield series, design.key


def cutup_candidates(tx: ReadTransaction, series: str) -> list[HullState]:
    """Hulls since the last cut-up. A cut-up scraps its hull, so hulls that are already scrapped or held come first."""
    own = [col(HullState.series) == series]
    newest = [col(HullState.built_at).desc()]
    if cut := tx.find(HullState, *own, col(HullState.cut_up), order_by=newest, limit=1):
        own.append(col(HullState.built_at) >= cut[0].built_at)
    found: list[HullState] = []
    for statuses in ([Status.SCRAPPED], [Status.HELD], [Status.INCOMPLETE, Status.READY]):
        wanted = [~col(HullState.cut_up), col(HullState.status).in_([status.value for status in statuses])]
        found += tx.find(HullState, *own, *wanted, order_by=newest, limit=_CANDIDATES_A_STATUS)
    return found
