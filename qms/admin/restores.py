"""Records a restore, and the numbers that were used after its backup was made."""

from collections.abc import Mapping
from datetime import datetime

from sqlmodel import col

from qms.core.errors import Problem, Refused
from qms.core.numbering import Serial
from qms.core.text import _
from qms.ledger.entries import Entry
from qms.register.numbering import last_logged, latest_hull
from qms.register.restores import LastNumber, Restore
from qms.register.types import HullType, Mould
from qms.storage.appender import head
from qms.storage.read import ReadTransaction
from qms.storage.values import Invalid, Words
from qms.storage.write import WriteTransaction


def record_restore(tx: WriteTransaction, file_name: str) -> Restore:
    (last,) = tx.where_in(Entry, "number", [head(tx.connection)[0]])
    name = "".join(filter(str.isprintable, file_name))[-200:].strip() or "backup"
    # A new PC's clock may be behind, and a time in the future is refused.
    made_at = min(datetime.fromisoformat(last.at), tx.now)
    return tx.put(Restore, restored_at=tx.now, file=name, entries=last.number, last_entry_at=made_at, head=last.hash)


def latest_restore(tx: ReadTransaction) -> Restore | None:
    return next(iter(tx.find(Restore, order_by=[col(Restore.entries).desc()], limit=1)), None)


def on_record(tx: ReadTransaction) -> dict[str, str | None]:
    """Each mould in use, with the number of its latest hull."""
    latest = {key: latest_hull(tx, key) for key, mould in tx.every(Mould).items() if not mould.retired}
    return {key: hull.key if hull else None for key, hull in latest.items()}


def give_numbers(tx: WriteTransaction, restore: Restore, typed: Mapping[str, str], *, complete: bool) -> None:
    """Stores the last number that each mould used before the restore.

    A blank means that the mould made no hull after the backup. `complete` says the same of every mould that `typed`
    leaves out.
    """
    rows, problems, given = [], [], tx.every(LastNumber)
    for series, text in typed.items():
        if series in given and text == given[series].last_number:
            continue
        try:
            number = _read(tx, series, text)
        except Invalid as error:
            problems.append(Problem(error.message, series))
            continue
        if number:
            rows.append({"series": series, "last_number": number, "restore": restore.key})
    if problems:
        raise Refused(problems)
    reason = f"Given after the restore {restore.key}"
    tx.put_many(LastNumber, rows, reason)
    if withdrawn := [series for series, text in typed.items() if series in given and not text.strip()]:
        tx.void(LastNumber, withdrawn, reason)
    if complete or on_record(tx).keys() <= typed.keys():
        tx.put(Restore, number=restore.key, numbers_given=True)


def _read(tx: ReadTransaction, series: str, text: str) -> str | None:
    if series not in tx.every(Mould) and series not in tx.every(HullType):
        raise Invalid(_("Mould “{mould}” is not on record", mould=series))
    number, latest = Words(80).read(text, tx.calendar), latest_hull(tx, series)
    if number is None or (latest and number == latest.key):
        return number
    given, own = Serial.of(number), last_logged(tx, series) if latest else Serial.of(f"{series}-0000")
    if given is None:
        raise Invalid(_("“{number}” has no digits to count on from", number=number))
    if own and number == given.digits:
        number = own.numbered(given.value)
    if latest and own and (value := own.value_of(number)) is not None and value < own.value:
        raise Invalid(_("{number} cannot be the last, since {latest} is on record", number=number, latest=latest.key))
    return number
