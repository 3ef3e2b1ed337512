"""Judges cut-ups, counts hulls between them, and links each hull to the failed cut-ups of its run."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache, partial

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import PASS, Source
from qms.core.choices import ZONES
from qms.core.standards import LAMINATED, as_own, stricter
from qms.core.text import _
from qms.gate.judging import Dependency, Judge, JudgeResult, watch_column, watch_via
from qms.register.standards import standards_ever, standards_of
from qms.register.types import HullType, Mould, StandardsChange, approved_thickness
from qms.storage.derived import HullState, made_on, position
from qms.storage.kinds import kind_of
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.subjects.calibration.records import Calibration, Instrument
from qms.subjects.calibration.services import uses_touched
from qms.subjects.cutups import rules
from qms.subjects.cutups.records import CutupPoint
from qms.subjects.cutups.services import Cut, cuts_of, frequency_rules, hulls_between, opening_count

_THICKNESSES = tuple(f"{zone}_mm" for zone in ZONES)


def _judge_cutups(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    by_hull = tx.grouped(CutupPoint, "hull", keys)
    for hull, state in tx.by_key(HullState, by_hull).items():
        points, zones, pores = by_hull[hull], dict[str, list[Source]](), dict[bool, list[Source]]()
        for point in points:
            if point.thickness_mm is not None:
                zones.setdefault(point.zone, []).append(Source("cutups", point.key, point.thickness_mm))
            if point.pore_pct is not None:
                pores.setdefault(point.structural is not False, []).append(Source("cutups", point.key, point.pore_pct))
        days = [point.measured_on for point in points]
        approved = approved_thickness(tx.every(HullType)[state.type])
        thickness = rules.thickness(tx.rules("cutup.thickness", max(days)), approved, zones)
        checks = [
            rules.dated(thickness, hull, min(days), made_on(state)),
            rules.pores(tx.rules("cutup.pores", max(days)), pores.get(True, []), pores.get(False, [])),
        ]
        # A cut-up stands for a run of hulls, and any hull of the run may have been built under class.
        if not any(standards.classed for standards in standards_ever(tx, state.type)):
            checks = [as_own(check, _("Hull type {type}", type=state.type)) for check in checks]
        yield JudgeResult(hull, checks, [Dependency(hull, "cutups", hull)])


def _of_types(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    return [hull.key for hull in tx.where_in(HullState, "type", (row.type for row in versions(changes)), cut_up=True)]


def _cut_hulls(_tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    return [state.key for state in versions(changes) if state.cut_up]


THICKNESS = Judge(
    "cutup",
    "cutups",
    _judge_cutups,
    sa.select(col(CutupPoint.hull)),
    {CutupPoint: watch_column("hull"), HullState: _cut_hulls, HullType: _of_types, StandardsChange: _of_types},
    order=20,
    label=_("Cut-up of"),
)


def _by_series(states: Iterable[HullState]) -> dict[str, list[HullState]]:
    groups: dict[str, list[HullState]] = {}
    for state in states:
        groups.setdefault(state.series, []).append(state)
    return groups


def _judge_counts(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    counted = (state for state in tx.by_key(HullState, keys).values() if state.process != LAMINATED)
    asking = cache(partial(frequency_rules, tx))
    for series, states in _by_series(counted).items():
        cuts = cuts_of(tx, series)
        passed = [cut for cut in cuts if cut.verdict is PASS]
        places, passed_hulls = [cut.position for cut in passed], {cut.hull for cut in passed}
        failed: dict[int, list[Cut]] = {}
        for cut in cuts:
            if cut.doubtful:
                failed.setdefault(bisect_left(places, cut.position), []).append(cut)
        wanted, times = {state.key: state for state in states}, [state.built_at for state in states]
        start = max((cut.built_at for cut in passed if cut.built_at < min(times)), default=None)
        count, after = opening_count(tx, series), None
        for hull in hulls_between(tx, series, start, max(times)):
            count += 1
            if state := wanted.get(hull):
                by_class, by_yard = asking(state.type, state.built_on, standards_of(state))
                check = stricter(
                    rules.frequency(by_class, series, count, after) if by_class else None,
                    rules.frequency(by_yard, series, count, after) if by_yard else None,
                )
                doubted = failed and hull not in passed_hulls
                run = failed.get(bisect_left(places, position(state)), []) if doubted else []
                yield JudgeResult(hull, [check], [Dependency(hull, "cutups", cut.hull) for cut in run])
            if hull in passed_hulls:
                count, after = 0, hull


def _runs_around(tx: ReadTransaction, moved: Iterable[HullState]) -> Iterator[str]:
    """The hulls to count again.

    A hull changes the count up to the next passed cut-up. A cut-up also affects the hulls back to the previous passed
    cut-up.
    """
    for series, states in _by_series(moved).items():
        passed = [cut.built_at for cut in cuts_of(tx, series) if cut.verdict is PASS]
        first, last = min(state.built_at for state in states), max(state.built_at for state in states)
        start = max((at for at in passed if at < first), default=None) if any(s.cut_up for s in states) else first
        yield from (state.key for state in states)
        yield from hulls_between(tx, series, start, min((at for at in passed if at > last), default=None))


def _measured_again(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    return _runs_around(tx, tx.by_key(HullState, watch_column("hull")(tx, changes)).values())


def _recalibrated(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    gauged = (point.hull for point in uses_touched(tx, kind_of(CutupPoint), changes))
    return _runs_around(tx, tx.where_in(HullState, "key", gauged))


FREQUENCY = Judge(
    "cutup-count",
    "hulls",
    _judge_counts,
    sa.select(col(HullState.key)).where(col(HullState.process) != LAMINATED),
    {
        HullState: lambda tx, changes: _runs_around(tx, versions(changes)),
        CutupPoint: _measured_again,
        Calibration: _recalibrated,
        Instrument: _recalibrated,
        HullType: watch_via(HullState, "type", "cutup_every", *_THICKNESSES),
        Mould: watch_via(HullState, "series", "hulls_since_cutup"),
    },
    order=30,
    evidence=(CutupPoint,),
    counts_hulls=True,
)
