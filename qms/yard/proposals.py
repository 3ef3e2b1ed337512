"""What forms propose: a number, a lot, a hull to cut up. Never a measured value."""

from datetime import date, timedelta
from itertools import count

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import Finding, HullState, Status
from qms.records.hulls import Moulding, charges
from qms.records.materials import POWDER, Lot, Material
from qms.rules import lots as lot_rules
from qms.rules.checks import FAIL
from qms.text import Text, _, joined
from qms.yard.evidence import findings_on
from qms.yard.judging import message_of
from qms.yard.numbering import Serial, last_used, latest_hull
from qms.yard.reader import Reader, chunks

_MOST_LOTS, _MOST_HULLS, _RECENT = 300, 12, timedelta(days=14)


def next_number(book: Reader, series: str) -> str:
    """The number after the mould's last used one, in the yard's own pattern, else MOULD-0001."""
    last = Serial.of(last_used(book, series)) or Serial(f"{series}-", "0000", "")
    numbers = (last.numbered(n) for n in count(last.value + 1))
    batches = ((batch, book.by_key(HullState, batch)) for batch in chunks(numbers, 20))
    return next(number for batch, taken in batches for number in batch if number not in taken)


def last_lot(book: Reader, mould: str) -> str | None:
    """The lot of the last charge of the mould's latest hull, since that is the bag that is open."""
    latest = latest_hull(book, mould)
    record = book.get(Moulding, latest.key) if latest else None
    return next((charge.lot for charge in reversed(charges(record)) if charge.lot), None) if record else None


def lot_warnings(book: Reader, lots: list[Lot], day: date) -> dict[str, Text | None]:
    """For each lot, what would fail in a hull that took it on that day."""
    subjects = {lot.key: [("lots", lot.key), ("materials", lot.material)] for lot in lots}
    findings = findings_on(book, (subject for each in subjects.values() for subject in each))
    warnings = {}
    for lot in lots:
        said = [message_of(f) for subject in subjects[lot.key] for f in findings.get(subject, ()) if f.verdict == FAIL]
        if (use := lot_rules.use(lot.key, day, lot.received_on, lot.use_by)).verdict is FAIL:
            said.append(use.sentence)
        warnings[lot.key] = joined(said, "; ") if said else None
    return warnings


def powder_lots(book: Reader, day: date) -> dict[str, Text | None]:
    """The latest powder lots, each with its warning."""
    powders = [material.key for material in book.every(Material).values() if material.kind == POWDER]
    lots = book.find(Lot, col(Lot.material).in_(powders), order_by=[col(Lot.received_on).desc()], limit=_MOST_LOTS)
    regenerated = {lot.key: _("Lot {lot} is regenerated material", lot=lot.key) for lot in lots if lot.regenerated}
    return lot_warnings(book, lots, day) | regenerated


def unfinished(book: Reader) -> list[HullState]:
    """Recent hulls whose moulding record still has blanks."""
    gaps = sa.exists().where(
        col(Finding.subject) == col(HullState.key), col(Finding.judge) == "moulding", col(Finding.verdict) != FAIL.value
    )
    recorded = sa.exists().where(col(Moulding.key) == col(HullState.key))
    recent = [col(HullState.built_at) >= book.now - _RECENT, col(HullState.status) != Status.SCRAPPED.value]
    return book.find(HullState, *recent, gaps, recorded, order_by=[col(HullState.built_at).desc()], limit=_MOST_HULLS)


def cutup_candidates(book: Reader, series: str) -> list[HullState]:
    """Hulls since the last cut-up, those that are lost anyway first, since a cut-up scraps its hull."""
    own = [col(HullState.series) == series]
    newest = [col(HullState.built_at).desc()]
    if cut := book.find(HullState, *own, col(HullState.cut_up), order_by=newest, limit=1):
        own.append(col(HullState.built_at) >= cut[0].built_at)
    found: list[HullState] = []
    for statuses in ([Status.SCRAPPED], [Status.HELD], [Status.INCOMPLETE, Status.READY]):
        wanted = [~col(HullState.cut_up), col(HullState.status).in_([status.value for status in statuses])]
        found += book.find(HullState, *own, *wanted, order_by=newest, limit=_MOST_HULLS // 3)
    return found
