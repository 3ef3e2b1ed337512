"""Judges calibrations, and the use of instruments in every kind of record that can name them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import Check, Source
from qms.gate.judging import Dependency, Judge, JudgeResult, Watch, watch_column, watch_via
from qms.rows import Row
from qms.storage.derived import HullState
from qms.storage.kinds import Kind
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.subjects.calibration import rules
from qms.subjects.calibration.records import Calibration, Instrument
from qms.subjects.calibration.services import (
    calibrated,
    days_of,
    histories,
    measuring_kinds,
    suspects,
    unnamed,
    uses_touched,
)


def _as_found(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    for row in tx.by_key(Calibration, keys).values():
        yield JudgeResult(
            row.key, [rules.as_found(tx.rules("instrument.tolerance", row.calibrated_on), calibrated(row))]
        )


CALIBRATIONS = Judge(
    "calibration", "calibrations", _as_found, sa.select(col(Calibration.key)), {Calibration: watch_column()}
)


ANY_CALIBRATION_FAILED = sa.exists().where(~col(Calibration.found_ok))


class Measured(NamedTuple):
    """Maps a kind's records to the subjects that they are evidence for. Instrument findings go on those subjects."""

    subject_kind: str
    rows: Callable[[ReadTransaction, Collection[str]], Mapping[str, list[Any]]]
    all_keys_query: Any
    watches: Mapping[type[Row], Watch]
    column: str = ""
    """The field that names the subject, where each record belongs to one."""


def _own_subject(kind: Kind, column: str) -> Measured:
    table = kind.table

    def watch(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
        any_failed = tx.scalar(sa.select(ANY_CALIBRATION_FAILED))
        return [getattr(row, column) for row in versions(changes) if row.instruments or any_failed]

    units = sa.select(table.c[column]).where(table.c.instruments.is_not(None) | ANY_CALIBRATION_FAILED)
    watches: dict[type[Row], Watch] = {kind.model: watch}
    if kind.hull_field and not kind.when:
        redated = watch_via(kind.model, "hull", "built_on", take=column)
        watches[HullState] = lambda tx, changes: redated(tx, [change for change in changes if change.old])
    return Measured(kind.name, lambda tx, keys: tx.grouped(kind.model, column, keys), units, watches, column)


def _checks(tx: ReadTransaction, uses: Sequence[rules.Use]) -> list[Check]:
    first = min(use.day for use in uses)
    calibration, tolerance = (tx.rules(f"instrument.{name}", first) for name in ("calibration", "tolerance"))
    return rules.used(calibration, tolerance, sorted(uses, key=lambda use: (use.day, use.instrument, use.record.key)))


def _uses(tx: ReadTransaction, kind: Kind, rows: Sequence[Any]) -> dict[str, list[rules.Use]]:
    """Maps each record's key to the instruments that it names, and the failed instruments that it may have used."""
    doubted = suspects(tx)
    rows = [row for row in rows if row.instruments or doubted]
    past, days = histories(tx, (name for row in rows for name in row.instruments or ())), days_of(tx, kind, rows)
    found = {}
    for row in rows:
        if day := days[row.key]:
            record, open_kinds = Source(kind.name, row.key), unnamed(tx, kind, row) if doubted else ()
            found[row.key] = [rules.Use(name, day, past[name], record) for name in row.instruments or ()] + [
                rules.Use(each.instrument, day, each.history, record, named=False)
                for each in doubted
                if each.kind in open_kinds and each.in_service[0] <= day <= each.in_service[1]
            ]
    return found


def instrument_judge(kind: Kind, evidence: Measured) -> Judge:
    def run(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
        found = evidence.rows(tx, keys)
        uses = _uses(tx, kind, [row for rows in found.values() for row in rows])
        for key, rows in found.items():
            own_uses = [use for row in rows for use in uses.get(row.key, ())]
            if checks := _checks(tx, own_uses) if own_uses else []:
                linking = kind.hull_field and evidence.subject_kind != "hulls"
                yield JudgeResult(
                    key, checks, {Dependency(row.hull, kind.name, key) for row in rows if linking and row.hull}
                )

    def recalibrated(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterable[str | None]:
        used = list(uses_touched(tx, kind, changes))
        if evidence.column or not used:
            return [getattr(row, evidence.column) for row in used]
        return evidence.watches[kind.model](tx, [RowChange(None, row) for row in used])

    watches: dict[type[Row], Watch] = {**evidence.watches, Calibration: recalibrated, Instrument: recalibrated}
    # This judge runs before the cut-up count, which reads its findings.
    return Judge(
        f"instruments:{kind.name}",
        evidence.subject_kind,
        run,
        evidence.all_keys_query,
        watches,
        order=25,
        evidence=(Calibration, kind.model),
    )


# A kind that is judged with its hull defines its instrument judge in its own subject.
USES = [
    instrument_judge(kind, _own_subject(kind, next(iter(kind.sharing.group), "key")))
    for kind in measuring_kinds()
    if not kind.judged_with_hull
]
