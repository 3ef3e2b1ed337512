"""Judges calibrations, and the use of instruments in every kind of record that can name them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import SQLModel, col

from qms.records.derived import HullState
from qms.records.instruments import Calibration, Instrument
from qms.records.kinds import Kind
from qms.records.laminating import ClimateReading, Layup
from qms.rules import instruments as rules
from qms.rules.checks import Check, Source
from qms.yard.changes import Change, versions
from qms.yard.instruments import calibrated, days_of, histories, measuring_kinds, suspects, unnamed, uses_touched
from qms.yard.judges.climate import CLIMATE
from qms.yard.judges.laminates import LAMINATES
from qms.yard.judging import Judge, Judged, Rests, Watch, own, through
from qms.yard.laminate_tests import tests_for
from qms.yard.layups import asks_for_climate, stay_of
from qms.yard.reader import Reader


def _as_found(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    for row in book.by_key(Calibration, keys).values():
        yield Judged(row.key, [rules.as_found(book.rules("instrument.tolerance", row.calibrated_on), calibrated(row))])


CALIBRATIONS = Judge("calibration", "calibrations", _as_found, sa.select(col(Calibration.key)), {Calibration: own()})


_ANY_FAILED = sa.exists().where(~col(Calibration.found_ok))


class Evidence(NamedTuple):
    """How a kind's records stand behind subjects. The finding goes on the subject, and spreads as any other does."""

    subject_kind: str
    rows: Callable[[Reader, Collection[str]], Mapping[str, list[Any]]]
    units: Any
    watches: Mapping[type[SQLModel], Watch]
    column: str = ""
    """The field that names the subject, where each record belongs to one."""


def _own_subject(kind: Kind, column: str) -> Evidence:
    table = kind.table

    def watch(book: Reader, changes: Sequence[Change]) -> list[str]:
        any_failed = book.scalar(sa.select(_ANY_FAILED))
        return [getattr(row, column) for row in versions(changes) if row.instruments or any_failed]

    units = sa.select(table.c[column]).where(table.c.instruments.is_not(None) | _ANY_FAILED)
    watches: dict[type[SQLModel], Watch] = {kind.model: watch}
    if kind.hull_field and not kind.when:
        redated = through(kind.model, "hull", "built_on", take=column)
        watches[HullState] = lambda book, changes: redated(book, [change for change in changes if change.old])
    return Evidence(kind.name, lambda book, keys: book.grouped(kind.model, column, keys), units, watches, column)


def _specimens(book: Reader, hulls: Collection[str]) -> dict[str, list[Any]]:
    tests = tests_for(book, book.by_key(HullState, hulls).values())
    return {hull: [row for test in each for row in test.specimens] for hull, each in tests.items()}


def _readings(book: Reader, hulls: Collection[str]) -> dict[str, list[Any]]:
    layups = book.by_key(Layup, hulls)
    states, at, found = book.by_key(HullState, layups), col(ClimateReading.read_at), dict[str, list[Any]]()
    asking = {hull: state for hull, state in states.items() if asks_for_climate(book, state)}
    stays = {hull: stay for hull, state in asking.items() if (stay := stay_of(book, layups[hull], state))}
    for workshop in {stay.workshop for stay in stays.values()}:
        here = {hull: stay for hull, stay in stays.items() if stay.workshop == workshop}
        stretch = at.between(min(stay.start for stay in here.values()), max(stay.end for stay in here.values()))
        named = [col(ClimateReading.workshop) == workshop, col(ClimateReading.instruments).is_not(None) | _ANY_FAILED]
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


def _checks(book: Reader, uses: Sequence[rules.Use]) -> list[Check]:
    first = min(use.day for use in uses)
    calibration, tolerance = (book.rules(f"instrument.{name}", first) for name in ("calibration", "tolerance"))
    return rules.used(calibration, tolerance, sorted(uses, key=lambda use: (use.day, use.instrument, use.record.key)))


def _uses(book: Reader, kind: Kind, rows: Sequence[Any]) -> dict[str, list[rules.Use]]:
    """By record, the instruments that it names, and those found out of tolerance that it may have used."""
    doubted = suspects(book)
    rows = [row for row in rows if row.instruments or doubted]
    past, days = histories(book, (name for row in rows for name in row.instruments or ())), days_of(book, kind, rows)
    found = {}
    for row in rows:
        if day := days[row.key]:
            record, open_kinds = Source(kind.name, row.key), unnamed(book, kind, row) if doubted else ()
            found[row.key] = [rules.Use(name, day, past[name], record) for name in row.instruments or ()] + [
                rules.Use(each.instrument, day, each.history, record, named=False)
                for each in doubted
                if each.kind in open_kinds and each.in_service[0] <= day <= each.in_service[1]
            ]
    return found


def _judge(kind: Kind) -> Judge:
    evidence = _evidence(kind)

    def run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
        found = evidence.rows(book, keys)
        uses = _uses(book, kind, [row for rows in found.values() for row in rows])
        for key, rows in found.items():
            own_uses = [use for row in rows for use in uses.get(row.key, ())]
            if checks := _checks(book, own_uses) if own_uses else []:
                linking = kind.hull_field and evidence.subject_kind != "hulls"
                yield Judged(key, checks, {Rests(row.hull, kind.name, key) for row in rows if linking and row.hull})

    def recalibrated(book: Reader, changes: Sequence[Change]) -> Iterable[str | None]:
        used = list(uses_touched(book, kind, changes))
        if evidence.column or not used:
            return [getattr(row, evidence.column) for row in used]
        return evidence.watches[kind.model](book, [Change(None, row) for row in used])

    watches: dict[type[SQLModel], Watch] = {**evidence.watches, Calibration: recalibrated, Instrument: recalibrated}
    # It runs before the count of cut-ups, which reads its findings.
    return Judge(f"instruments:{kind.name}", evidence.subject_kind, run, evidence.units, watches, order=25)


USES = [_judge(kind) for kind in measuring_kinds()]
