"""Judges cut-ups, counts hulls between them, and links each hull to the failed cut-ups of its run."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal

import sqlalchemy as sa
from sqlmodel import col

from qms.records.cutups import CutupPoint
from qms.records.derived import HullState
from qms.records.designs import LAMINATED, HullType, Mould, approved_thickness
from qms.records.instruments import Calibration
from qms.records.kinds import kind_of
from qms.rules import cutups as rules
from qms.rules.checks import FAIL, PASS
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.cutups import Cut, cuts_of, hulls_between, opening_count, position
from qms.yard.instruments import uses_touched
from qms.yard.judging import Judge, Judged, Rests, own, through
from qms.yard.reader import Reader

_THICKNESSES = tuple(f"{zone}_mm" for zone in rules.ZONES)


def _measure(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    by_hull = book.grouped(CutupPoint, "hull", keys)
    for hull, state in book.by_key(HullState, by_hull).items():
        points, zones = by_hull[hull], dict[str, list[Decimal]]()
        for point in points:
            if point.thickness_mm is not None:
                zones.setdefault(point.zone, []).append(point.thickness_mm)
        day = max(point.measured_on for point in points)
        pores = [(point.structural is not False, point.pore_pct) for point in points if point.pore_pct is not None]
        approved = approved_thickness(book.every(HullType)[state.type])
        thickness = rules.thickness(book.rules("cutup.thickness", day), approved, zones)
        checks = [
            rules.dated(thickness, hull, min(point.measured_on for point in points), state.built_on),
            rules.pores(
                book.rules("cutup.pores", day),
                [pct for structural, pct in pores if structural],
                [pct for structural, pct in pores if not structural],
            ),
        ]
        yield Judged(hull, checks, [Rests(hull, "cutups", hull)])


def _cut_hulls(_book: Reader, changes: Sequence[Change]) -> list[str]:
    return [state.key for state in versions(changes) if state.cut_up]


THICKNESS = Judge(
    "cutup",
    "cutups",
    _measure,
    sa.select(col(CutupPoint.hull)),
    {CutupPoint: own("hull"), HullState: _cut_hulls, HullType: through(HullState, "type", *_THICKNESSES)},
    order=20,
    label=_("Cut-up of"),
)


def _by_series(states: Iterable[HullState]) -> dict[str, list[HullState]]:
    groups: dict[str, list[HullState]] = {}
    for state in states:
        groups.setdefault(state.series, []).append(state)
    return groups


def _count(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    counted = (state for state in book.by_key(HullState, keys).values() if state.process != LAMINATED)
    for series, states in _by_series(counted).items():
        cuts = cuts_of(book, series)
        passed = [cut for cut in cuts if cut.verdict is PASS]
        places, passed_hulls = [position(cut.hull, cut.built_at) for cut in passed], {cut.hull for cut in passed}
        failed: dict[int, list[Cut]] = {}
        for cut in cuts:
            if cut.verdict is FAIL:
                failed.setdefault(bisect_left(places, position(cut.hull, cut.built_at)), []).append(cut)
        wanted, times = {state.key: state for state in states}, [state.built_at for state in states]
        start = max((cut.built_at for cut in passed if cut.built_at < min(times)), default=None)
        count, after = opening_count(book, series), None
        for hull in hulls_between(book, series, start, max(times)):
            count += 1
            if state := wanted.get(hull):
                check = rules.frequency(book.rules("cutup.frequency", state.built_on), series, count, after)
                doubted = failed and hull not in passed_hulls
                run = failed.get(bisect_left(places, position(hull, state.built_at)), []) if doubted else []
                yield Judged(hull, [check], [Rests(hull, "cutups", cut.hull) for cut in run])
            if hull in passed_hulls:
                count, after = 0, hull


def _runs_around(book: Reader, moved: Iterable[HullState]) -> Iterator[str]:
    """A hull changes the count up to the next passed cut-up. A cut-up also bears on the hulls back to the last."""
    for series, states in _by_series(moved).items():
        passed = [cut.built_at for cut in cuts_of(book, series) if cut.verdict is PASS]
        first, last = min(state.built_at for state in states), max(state.built_at for state in states)
        start = max((at for at in passed if at < first), default=None) if any(s.cut_up for s in states) else first
        yield from (state.key for state in states)
        yield from hulls_between(book, series, start, min((at for at in passed if at > last), default=None))


def _measured_again(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    return _runs_around(book, book.by_key(HullState, own("hull")(book, changes)).values())


def _recalibrated(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    gauged = (point.hull for point in uses_touched(book, kind_of(CutupPoint), changes))
    return _runs_around(book, book.among(HullState, "key", gauged))


FREQUENCY = Judge(
    "cutup-count",
    "hulls",
    _count,
    sa.select(col(HullState.key)).where(col(HullState.process) != LAMINATED),
    {
        HullState: lambda book, changes: _runs_around(book, versions(changes)),
        CutupPoint: _measured_again,
        Calibration: _recalibrated,
        HullType: through(HullState, "type", *_THICKNESSES),
        Mould: through(HullState, "series", "hulls_since_cutup"),
    },
    order=30,
)
