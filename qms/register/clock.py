"""Notices a clock that has gone backwards. Work would get a wrong day, and so a wrong recipe or certificate."""

from datetime import datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.errors import Refused
from qms.core.roles import ADMIN, NOBODY
from qms.core.text import Text, _
from qms.ledger.entries import Entry, stamp
from qms.storage import fields as f
from qms.storage.kinds import Record, kind
from qms.storage.notes import CLOCK, note, set_note
from qms.storage.read import ReadTransaction, cached_query
from qms.storage.write import WriteTransaction

TOLERANCE = timedelta(hours=1)
"""Time services adjust a clock by far less than this, and servers never differ by this much."""

_LAST = sa.select(col(Entry.at), col(Entry.number)).order_by(col(Entry.number).desc()).limit(1)


@kind(
    "clock-checks",
    _("Clock check"),
    _("Clock checks"),
    listed=("number", "checked_at", "clock_had_shown", "comment"),
    writers=NOBODY,
    voidable=False,
    numbered="CK",
)
class ClockCheck(Record, table=True):
    """An administrator's confirmation that the clock is right, after it had gone backwards."""

    __tablename__ = "clock_check"

    number: str = f.key(_("Number"))
    checked_at: datetime = f.moment(_("Checked"), required=True)
    clock_had_shown: str = f.code(_("Latest time that the clock had shown"), required=True)
    comment: str = f.prose(_("What was wrong"), required=True)


class Setback(NamedTuple):
    """The latest time that the clock had shown before it went back, and the ledger entry that has that time."""

    at: datetime
    entry: int


@cached_query(ClockCheck)
def setback(tx: ReadTransaction) -> Setback | None:
    """The setback that no administrator has dealt with yet, even if the clock has been corrected since."""
    noted = [each.split() for each in filter(None, [note(tx.connection, CLOCK)])]
    last = [(at, number) for at, number in tx.rows(_LAST) if datetime.fromisoformat(at) > tx.now + TOLERANCE]
    return max((Setback(datetime.fromisoformat(at), int(number)) for at, number in noted + last), default=None)


def clock_warning(tx: ReadTransaction) -> Text | None:
    """What every page says while the clock is behind."""
    found = setback(tx)
    if found is None or found.at <= tx.now + TOLERANCE:
        return None
    now, latest = (f"{each.astimezone(tx.calendar.zone):%Y-%m-%d %H:%M}" for each in (tx.now, found.at))
    return _(
        "The server's clock says {now}, but the records go up to {latest}. "
        "Nothing can be signed until an administrator has checked the clock",
        now=now,
        latest=latest,
    )


def require_right_time(tx: ReadTransaction) -> None:
    if message := clock_warning(tx):
        raise Refused(message)


def note_if_behind(tx: WriteTransaction) -> None:
    """Notes a setback before a write.

    Work can still be logged, and its new entries would otherwise hide the setback.
    """
    if clock_warning(tx) and (found := setback(tx)):
        set_note(tx.connection, CLOCK, f"{stamp(found.at)} {found.entry}")


def confirm_clock(tx: WriteTransaction, comment: str) -> None:
    """Records that the clock is right now. This also unblocks a yard whose clock once ran ahead."""
    tx.actor.require(ADMIN)
    if (found := setback(tx)) is None:
        raise Refused(_("The clock has not gone backwards"))
    set_note(tx.connection, CLOCK, "")
    tx.put(ClockCheck, checked_at=tx.now, clock_had_shown=stamp(found.at), comment=comment)
