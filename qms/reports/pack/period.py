"""Selects the records for a period's audit pack. It goes through every declared kind, so that none is missed."""

from collections import defaultdict
from datetime import date, datetime, timedelta
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.core.codes import natural
from qms.core.errors import Refused
from qms.core.roles import Role
from qms.core.text import _
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.reviews import Review
from qms.ledger.entries import Action, Entry
from qms.reports.gathering import Gathered, details_of
from qms.storage.appender import LEDGER
from qms.storage.derived import HullState
from qms.storage.history import Event, events
from qms.storage.kinds import Kind, kind_of, kinds
from qms.storage.read import ReadTransaction, chunks
from qms.storage.values import YEARS, Day

_CHANGES = (Action.CORRECT, Action.VOID)


def check_days(first: date, last: date) -> None:
    for column, day in (("from", first), ("to", last)):
        if day.year not in YEARS:
            raise Refused(_("The year {year} cannot be true", year=day.year), column)
    if last < first:
        raise Refused(_("The period ends on {last}, before it begins on {first}", first=first, last=last))


def withheld_kinds() -> list[str]:
    """Return the kinds that are left out of the pack, because an auditor may not read them."""
    return [kind.name for kind in kinds().values() if Role.AUDITOR not in kind.readers]


class Period:
    """From `first` to `last`, both included, in the yard's time zone."""

    def __init__(self, tx: ReadTransaction, first: date, last: date) -> None:
        check_days(first, last)
        self.tx, self.first, self.last = tx, first, last
        self.start, self.end = tx.calendar.start_of(first), tx.calendar.start_of(last + timedelta(days=1))
        built = col(HullState.built_at)
        self.hulls = sorted(tx.find(HullState, built >= self.start, built < self.end), key=lambda h: natural(h.key))
        self.numbers = {hull.key for hull in self.hulls}
        self.records = Gathered(tx)
        self.records.add_hulls(self.numbers)
        details = {kind for parent in kinds().values() for kind, _field in details_of(parent)}
        for kind in kinds().values():
            if kind.when:
                self.records.add(kind, tx.find(kind.model, self._dated(kind)))
            if kind.sets_limits or not (kind.when or kind.hull_field or kind in details or kind.name == "attachments"):
                self.records.add(kind, (row for row in tx.stream(kind.model) if self._applies(kind, row)))
        closed = col(Nonconformity.closed_at)
        still_open = [col(Nonconformity.opened_at) < self.end, sa.or_(closed.is_(None), closed >= self.start)]
        self.records.add(kind_of(Nonconformity), tx.find(Nonconformity, *still_open))
        reviewed = col(Review.closed_at)
        waiting = [col(Review.opened_at) < self.end, sa.or_(reviewed.is_(None), reviewed >= self.start)]
        self.records.add(kind_of(Review), tx.find(Review, *waiting))
        self.corrections: list[Event] = []
        self.voided: dict[str, set[str]] = defaultdict(set)
        self._add_changed()
        for name in withheld_kinds():
            self.records.rows[name].clear()

    def carries(self, kind_name: str, key: str) -> bool:
        return key in self.records.rows[kind_name] or key in self.voided[kind_name]

    def during(self, value: date | None) -> bool:
        if isinstance(value, datetime):
            return self.start <= value < self.end
        return value is not None and self.first <= value <= self.last

    def _applies(self, kind: Kind, row: Any) -> bool:
        """Whether a record applies in this period. It does, unless it refers only to hulls of other periods."""
        hulls = {key for _column, kind_name, key in kind.referred(row) if kind_name == "hulls"}
        return not hulls or not hulls.isdisjoint(self.numbers)

    def _dated(self, kind: Kind) -> Any:
        """Return the SQL condition for records dated in the period, or dated earlier and still valid in it."""
        column, by_day = kind.table.c[kind.when], isinstance(kind.specs[kind.when].value, Day)
        begun = column >= (self.first if by_day else self.start)
        lasting = [kind.table.c[name] >= self.first for name in ("valid_until", "expires_on") if name in kind.specs]
        return sa.and_(column <= self.last if by_day else column < self.end, sa.or_(begun, *lasting))

    def _add_changed(self) -> None:
        """Add the records that were changed in the period, or that a correction or a void removed from it."""

        def belongs(event: Event) -> bool:
            kind, row = event.kind, event.row
            return (
                (event.entry.action in _CHANGES and self.during(event.at))
                or bool(kind.when and self.during(getattr(row, kind.when)))
                or bool(kind.hull_field and row.hull in self.numbers)
                or (not kind.when and event.entry.action in _CHANGES and kind.sets_limits and event.at >= self.start)
            )

        for kind in (kind for kind in kinds().values() if kind.name not in withheld_kinds()):
            changed = (
                sa.select(LEDGER.c.key).distinct().where(LEDGER.c.kind == kind.name, LEDGER.c.action.in_(_CHANGES))
            )
            for keys in chunks(self.tx.scalars(changed)):
                found = events(self.tx, self.tx.where_in(Entry, "key", keys, kind=kind.name))
                wanted = {event.entry.key for event in found if belongs(event)}
                self.records.add_keys(kind.name, wanted)
                self.voided[kind.name] |= wanted - self.records.rows[kind.name].keys()
                carried = [event for event in found if self.carries(kind.name, event.entry.key)]
                # A file that a correction replaced is evidence too.
                self.records.add_named(kind, (event.row for event in carried))
                self.corrections += [
                    event
                    for event in carried
                    if event.entry.action in _CHANGES and (kind.when or event.at >= self.start)
                ]
        self.corrections.sort(key=lambda event: event.entry.number)
