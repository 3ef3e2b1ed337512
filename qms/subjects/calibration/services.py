"""Instruments' calibrations, and the records that used them."""

import json
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlmodel import col

from qms.ledger.entries import Entry
from qms.storage.derived import HullState
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction, cached_query
from qms.storage.references import may_hold
from qms.storage.row_changes import RowChange, versions
from qms.storage.settings import Requirement
from qms.subjects.calibration.records import UNNAMED_INSTRUMENTS, Calibration, Instrument
from qms.subjects.calibration.rules import Calibrated


def measuring_kinds() -> list[Kind]:
    """Every kind whose records can name the instruments used."""
    return [kind for kind in kinds().values() if "instruments" in kind.specs]


def calibrated(row: Calibration) -> Calibrated:
    return Calibrated(
        row.instrument, row.calibrated_on, row.valid_until, row.found_ok, bool(row.adjusted), row.deviation or ""
    )


def histories(tx: ReadTransaction, instruments: Iterable[str]) -> dict[str, list[Calibrated]]:
    """Each instrument's calibrations, oldest first."""
    wanted = set(instruments)
    found = tx.grouped(Calibration, "instrument", wanted)
    return {name: sorted(map(calibrated, found.get(name, [])), key=lambda each: each.day) for name in wanted}


def days_of(tx: ReadTransaction, kind: Kind, rows: Collection[Any]) -> dict[str, date | None]:
    """The day of each record, by key. A kind without a date, such as an oven trace, uses its hull's day."""
    if kind.when:
        times = {row.key: getattr(row, kind.when) for row in rows}
        return {key: tx.calendar.day(at) if isinstance(at, datetime) else at for key, at in times.items()}
    hulls = {row.key: getattr(row, "hull", None) for row in rows}
    states = tx.by_key(HullState, hulls.values())
    return {key: states[hull].built_on if hull in states else None for key, hull in hulls.items()}


def _naming(kind: Kind, instrument: str) -> Any:
    """Narrows a search in SQL. LIKE may ignore case, so the rows are checked again."""
    return may_hold(kind.table.c.instruments, instrument)


class Suspect(NamedTuple):
    """An instrument that was found out of tolerance. Records that name no instrument may have used it."""

    instrument: str
    kind: str
    in_service: tuple[date, date]
    history: list[Calibrated]


def failed_before_the_upgrade(tx: ReadTransaction) -> list[Calibration]:
    """The failed calibrations that were on record before Hullbook held work that names no instrument."""
    since = tx.every(Requirement).get(UNNAMED_INSTRUMENTS)
    if since is None or since.applies_from is None:
        return []
    failed = tx.find(Calibration, ~col(Calibration.found_ok))
    entries = tx.where_in(Entry, "key", (row.key for row in failed), kind="calibrations")
    then = {entry.key: entry for entry in sorted(entries, key=lambda e: e.number) if entry.number < since.entry}
    return [row for row in failed if row.key in then and not json.loads(then[row.key].content)["found_ok"]]


@cached_query(Calibration, Instrument, Requirement)
def suspects(tx: ReadTransaction) -> list[Suspect]:
    """A failure from before the upgrade counts only if a QA manager has set `holds_unnamed`."""
    failed = tx.find(Calibration, ~col(Calibration.found_ok))
    if not failed:
        return []
    spared = {(row.instrument, row.calibrated_on) for row in failed_before_the_upgrade(tx) if not row.holds_unnamed}
    found = []
    for name, history in sorted(histories(tx, (row.instrument for row in failed)).items()):
        row = tx.every(Instrument)[name]
        last = row.retired_on or (history[-1].day if row.retired else date.max)
        counted = [each._replace(found_ok=each.found_ok or (name, each.day) in spared) for each in history]
        found.append(Suspect(name, row.kind, (row.in_service_from or date.min, last), counted))
    return found


def unnamed(tx: ReadTransaction, kind: Kind, row: Any) -> set[str]:
    """The kinds of instrument that could have measured the record's values, but that the record does not name."""
    named = {tx.every(Instrument)[name].kind for name in row.instruments or ()}
    needed = (spec.measured_with for spec in kind.measured if getattr(row, spec.name) is not None)
    return {each for alternatives in needed if named.isdisjoint(alternatives) for each in alternatives}


def used_since(
    tx: ReadTransaction, kind: Kind, instrument: str, since: date | None, *, maybe: bool = False
) -> Iterator[Any]:
    """The records of a kind that name the instrument, from a day on. With `maybe`, all that could have used it."""
    where = [] if maybe else [_naming(kind, instrument)]
    if since and kind.when:
        timed = kind.specs[kind.when].value.widget == "moment"
        where.append(kind.table.c[kind.when] >= (tx.calendar.start_of(since) if timed else since))
    rows: Iterator[Any] = tx.stream(kind.model, *where)
    return (row for row in rows if maybe or instrument in row.instruments)


def uses_touched(tx: ReadTransaction, kind: Kind, changes: Iterable[RowChange]) -> Iterator[Any]:
    """The records that changes to calibrations or instruments affect: those made since the previous calibration."""
    first: dict[str, date] = {}
    sorts: dict[str, set[str]] = {}
    failed = set()
    for row in versions(changes):
        day = getattr(row, "calibrated_on", date.min)
        first[row.instrument] = min(day, first.get(row.instrument, date.max))
        sorts.setdefault(row.instrument, set()).add(
            getattr(row, "kind", None) or tx.every(Instrument)[row.instrument].kind
        )
        if getattr(row, "found_ok", None) is False:
            failed.add(row.instrument)
    could_measure = {each for spec in kind.measured for each in spec.measured_with}
    for name, history in histories(tx, first).items():
        since = max((each.day for each in history if each.day < first[name]), default=None)
        suspect = name in failed or any(not each.found_ok for each in history)
        yield from used_since(tx, kind, name, since, maybe=suspect and not could_measure.isdisjoint(sorts[name]))


def latest_uses(tx: ReadTransaction, kind: Kind, instrument: str, most: int = 5) -> list[Any]:
    newest = [kind.table.c[kind.when or "entry"].desc(), kind.table.c.key]
    rows: list[Any] = tx.find(kind.model, _naming(kind, instrument), order_by=newest, limit=most)
    return [row for row in rows if instrument in row.instruments]
