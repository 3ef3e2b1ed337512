"""Instruments' calibrations, and the records that used them."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime
from typing import Any

from qms.records.derived import HullState
from qms.records.instruments import Calibration
from qms.records.kinds import Kind, kinds
from qms.rules.instruments import Calibrated
from qms.yard.changes import Change, versions
from qms.yard.reader import Reader
from qms.yard.references import may_hold


def measuring_kinds() -> list[Kind]:
    """Every kind whose records can name the instruments used."""
    return [kind for kind in kinds().values() if "instruments" in kind.specs]


def calibrated(row: Calibration) -> Calibrated:
    return Calibrated(row.instrument, row.calibrated_on, row.valid_until, row.found_ok, bool(row.adjusted))


def histories(book: Reader, instruments: Iterable[str]) -> dict[str, list[Calibrated]]:
    """Each instrument's calibrations, oldest first."""
    wanted = set(instruments)
    found = book.grouped(Calibration, "instrument", wanted)
    return {name: sorted(map(calibrated, found.get(name, [])), key=lambda each: each.day) for name in wanted}


def days_of(book: Reader, kind: Kind, rows: Collection[Any]) -> dict[str, date | None]:
    """The day of each record, by key. A kind with no date of its own, such as an oven trace, takes its hull's."""
    if kind.when:
        times = {row.key: getattr(row, kind.when) for row in rows}
        return {key: book.calendar.day(at) if isinstance(at, datetime) else at for key, at in times.items()}
    hulls = {row.key: getattr(row, "hull", None) for row in rows}
    states = book.by_key(HullState, hulls.values())
    return {key: states[hull].built_on if hull in states else None for key, hull in hulls.items()}


def _naming(kind: Kind, instrument: str) -> Any:
    """Narrows a search in SQL. LIKE may ignore case, so the rows are checked again."""
    return may_hold(kind.table.c.instruments, instrument)


def used_since(book: Reader, kind: Kind, instrument: str, since: date | None) -> Iterator[Any]:
    """The records of a kind that name the instrument, from a day on."""
    where = [_naming(kind, instrument)]
    if since and kind.when:
        timed = kind.specs[kind.when].value.widget == "moment"
        where.append(kind.table.c[kind.when] >= (book.calendar.start_of(since) if timed else since))
    return (row for row in book.stream(kind.model, *where) if instrument in row.instruments)  # type: ignore[attr-defined]


def uses_touched(book: Reader, kind: Kind, changes: Iterable[Change]) -> Iterator[Any]:
    """The records on which these changes to calibrations bear: those made since the calibration before each."""
    first: dict[str, date] = {}
    for row in versions(changes):
        first[row.instrument] = min(row.calibrated_on, first.get(row.instrument, date.max))
    for name, history in histories(book, first).items():
        since = max((each.day for each in history if each.day < first[name]), default=None)
        yield from used_since(book, kind, name, since)


def latest_uses(book: Reader, kind: Kind, instrument: str, most: int = 5) -> list[Any]:
    newest = [kind.table.c[kind.when or "entry"].desc(), kind.table.c.key]
    rows: list[Any] = book.find(kind.model, _naming(kind, instrument), order_by=newest, limit=most)
    return [row for row in rows if instrument in row.instruments]
