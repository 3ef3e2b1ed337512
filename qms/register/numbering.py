"""The last production number that each mould has used, and the one that comes next."""

from itertools import count

import sqlalchemy as sa
from sqlmodel import col

from qms.core.numbering import Serial
from qms.register.restores import LastNumber, Restore
from qms.register.types import Mould
from qms.storage.derived import HullState, rank
from qms.storage.read import ReadTransaction, chunks

_RECENT = 20


def latest_hulls(tx: ReadTransaction, series: str) -> list[HullState]:
    """The latest few, newest first."""
    newest = [col(HullState.built_at).desc(), col(HullState.key).desc()]
    found = tx.find(HullState, col(HullState.series) == series, order_by=newest, limit=_RECENT)
    return sorted(found, key=lambda hull: (hull.built_at, rank(hull)), reverse=True)


def latest_hull(tx: ReadTransaction, series: str) -> HullState | None:
    return next(iter(latest_hulls(tx, series)), None)


def last_logged(tx: ReadTransaction, series: str) -> Serial | None:
    """The number of the mould's latest hull, in this year's form."""
    hulls = latest_hulls(tx, series)
    if not hulls:
        return None
    year = hulls[0].built_on.year
    serial = Serial.of(hulls[0].key, hulls[1].key if hulls[1:] else None, year)
    return serial and serial.in_year(year, tx.calendar.today.year)


def last_used(tx: ReadTransaction, series: str) -> str | None:
    """The latest hull's number, unless a restore has lost the records of later ones."""
    latest, given = latest_hull(tx, series), tx.every(LastNumber).get(series)
    if latest is None or given is None:
        return latest.key if latest else given.last_number if given else None
    own = Serial.of(latest.key, year=latest.built_on.year)
    if own and (lost := own.value_of(given.last_number)) is not None:
        return latest.key if own.value > lost else given.last_number
    return latest.key if latest.built_at > tx.get_or_raise(Restore, given.restore).restored_at else given.last_number


def next_number(tx: ReadTransaction, series: str) -> str:
    """The next number in the yard's stated pattern, else the one after the mould's last, else MOULD-0001."""
    last = _by_pattern(tx, series) or _to_count_from(tx, series) or Serial(f"{series}-", "0000", "")
    numbers = (last.numbered(value) for value in count(last.value + 1))
    batches = ((batch, tx.by_key(HullState, batch)) for batch in chunks(numbers, 20))
    return next(number for batch, taken in batches for number in batch if number not in taken)


def _by_pattern(tx: ReadTransaction, series: str) -> Serial | None:
    if not (pattern := tx.settings.number_pattern):
        return None
    mould = tx.every(Mould).get(series)
    start = Serial.by_pattern(pattern, series, mould.type if mould else series, tx.calendar.today)
    key = col(HullState.key)
    alike = key.startswith(start.before, autoescape=True), key.endswith(start.after, autoescape=True)
    used = tx.scalars(
        sa.select(key).where(key >= start.before, *alike).order_by(sa.func.length(key).desc(), key.desc()).limit(200)
    )
    used += [row.last_number for row in tx.every(LastNumber).values()]
    highest = max((start.value_of(number) or 0 for number in used), default=0)
    return start._replace(digits=f"{highest:0{len(start.digits)}}")


def _to_count_from(tx: ReadTransaction, series: str) -> Serial | None:
    given = tx.every(LastNumber).get(series)
    if given and last_used(tx, series) == given.last_number:
        return Serial.of(given.last_number, year=tx.calendar.today.year)
    return last_logged(tx, series)
