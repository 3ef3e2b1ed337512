"""Judges calibrations, and the use of instruments in every kind of record that can name them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import SQLModel, col

from qms.records.derived import HullState
from qms.records.instruments import Calibration
from qms.records.kinds import Kind
from qms.records.laminating import ClimateReading, Layup
from qms.rules import instruments as rules
from qms.rules.checks import Check, absent
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.instruments import calibrated, days_of, histories, measuring_kinds, uses_touched
from qms.yard.judges.climate import CLIMATE
from qms.yard.judges.laminates import LAMINATES
from qms.yard.judging import Judge, Judged, Rests, Watch, own, through
from qms.yard.laminate_tests import tests_for
from qms.yard.layups import stay_of
from qms.yard.reader import Reader


def _as_found(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for row in book.by_key(Calibration, keys).values():
        yield Judged(row.key, [rules.as_found(book.rules("instrument.tolerance", row.calibrated_on), calibrated(row))])


CALIBRATIONS = Judge("calibration", "calibrations", _as_found, sa.select(col(Calibration.key)), {Calibration: own()})


class Evidence(NamedTuple):
    """How a kind's records stand behind subjects. The finding goes on the subject, and spreads as any other does."""

    subject_kind: str
    rows: Callable[[Reader, Collection[str]], Mapping[str, list[Any]]]
    units: Any
    watches: Mapping[type[SQLModel], Watch]


def _own_subject(kind: Kind, column: str) -> Evidence:
    table = kind.table

    def watch(_book: Reader, changes: Sequence[Change]) -> list[str]:
        return [getattr(row, column) for row in versions(changes) if row.instruments]

    units = sa.select(table.c[column]).where(table.c.instruments.is_not(None))
    watches: dict[type[SQLModel], Watch] = {kind.model: watch}
    if kind.hull_field and not kind.when:
        redated = through(kind.model, "hull", "built_on", take=column)
        watches[HullState] = lambda book, changes: redated(book, [change for change in changes if change.old])
    return Evidence(kind.name, lambda book, keys: book.grouped(kind.model, column, keys), units, watches)


def _specimens(book: Reader, hulls: Collection[str]) -> dict[str, list[Any]]:
    tests = tests_for(book, book.by_key(HullState, hulls).values())
    return {hull: [row for test in each for row in test.specimens] for hull, each in tests.items()}


def _readings(book: Reader, hulls: Collection[str]) -> dict[str, list[Any]]:
    layups = book.by_key(Layup, hulls)
    states, at, found = book.by_key(HullState, layups), col(ClimateReading.read_at), dict[str, list[Any]]()
    stays = {hull: stay for hull, state in states.items() if (stay := stay_of(book, layups[hull], state.built_on))}
    for workshop in {stay.workshop for stay in stays.values()}:
        here = {hull: stay for hull, stay in stays.items() if stay.workshop == workshop}
        stretch = at.between(min(stay.start for stay in here.values()), max(stay.end for stay in here.values()))
        named = [col(ClimateReading.workshop) == workshop, col(ClimateReading.instruments).is_not(None)]
        rows = book.find(ClimateReading, *named, stretch, order_by=[at])
        times = [row.read_at for row in rows]
        found |= {hull: rows[bisect_left(times, s.start) : bisect_right(times, s.end)] for hull, s in here.items()}
    return found


def _evidence(kind: Kind) -> Evidence:
    """A record is its own subject, unless other judges take its kind's records together."""
    if kind.name == "laminate-tests":
        return Evidence("hulls", _specimens, LAMINATES.units, LAMINATES.watches)
    if kind.name == "climate":
        return Evidence("hulls", _readings, CLIMATE.units, CLIMATE.watches)
    return _own_subject(kind, {"cutups": "hull", "weld-tests": "test"}.get(kind.name, "key"))


def _checks(book: Reader, uses: Collection[tuple[str, date | None]], past: Mapping[str, rules.History]) -> list[Check]:
    dated = sorted((day, name) for name, day in uses if day)
    if len(dated) < len(uses):
        rule = book.rules("instrument.calibration", date.min)
        return [absent(rule, _("The day on which the instruments were used is not recorded"))]
    calibration, tolerance = (book.rules(f"instrument.{name}", dated[0][0]) for name in ("calibration", "tolerance"))
    return rules.used(calibration, tolerance, [(name, day, past[name]) for day, name in dated])


def _judge(kind: Kind) -> Judge:
    evidence = _evidence(kind)

    def run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
        found = evidence.rows(book, keys)
        naming = [row for rows in found.values() for row in rows if row.instruments]
        past, days = histories(book, (name for row in naming for name in row.instruments)), days_of(book, kind, naming)
        for key, rows in found.items():
            if uses := {(name, days[row.key]) for row in rows for name in row.instruments or ()}:
                hulls = {row.hull for row in rows if kind.hull_field and row.hull and evidence.subject_kind != "hulls"}
                yield Judged(key, _checks(book, uses, past), [Rests(hull, kind.name, key) for hull in hulls])

    def recalibrated(book: Reader, changes: Sequence[Change]) -> Iterable[str | None]:
        used = [Change(None, row) for row in uses_touched(book, kind, changes)]
        return evidence.watches[kind.model](book, used) if used else ()

    watches: dict[type[SQLModel], Watch] = {**evidence.watches, Calibration: recalibrated}
    # It runs before the count of cut-ups, which reads its findings.
    return Judge(f"instruments:{kind.name}", evidence.subject_kind, run, evidence.units, watches, order=25)


USES = [_judge(kind) for kind in measuring_kinds()]
