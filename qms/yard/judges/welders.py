"""Judges who made each weld."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.procedures import Procedure
from qms.records.welders import Confirmation, Qualification
from qms.records.welds import Weld
from qms.rules.checks import absent
from qms.rules.welds import NO_PROCEDURE
from qms.text import _
from qms.yard.changes import Change, versions
from qms.yard.judging import Judge, Judged, own, restandardised
from qms.yard.reader import Reader
from qms.yard.standards import standards_of
from qms.yard.welders import Roster, job_of, under
from qms.yard.welding import replaced, without_gaps

_SCOPE = ("welder", "welded_at", "procedure", "thickness_mm")


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    roster, cut_out = Roster(book), replaced(book, keys)
    welds = book.by_key(Weld, keys).values()
    hulls = book.by_key(HullState, (weld.hull for weld in welds))
    for weld in welds:
        day, procedure = book.calendar.day(weld.welded_at), book.every(Procedure).get(weld.procedure or "")
        if weld.welder and procedure:
            checks = roster.checks(weld.welder, job_of(procedure, weld.thickness_mm, day))
        else:
            blank = NO_PROCEDURE if weld.welder else _("The welder is not recorded")
            checks = [absent(book.rules("weld.welder", day), blank, "procedure" if weld.welder else "welder")]
        checks = under(standards_of(hulls[weld.hull]), checks)
        yield Judged(weld.key, without_gaps(checks) if weld.key in cut_out else checks)


def _welded_since(book: Reader, starts: Iterable[tuple[str | None, date]]) -> Iterator[str]:
    """A welder's continuity on a day rests on all that came before, and on nothing after."""
    earliest: dict[str, date] = {}
    for welder, day in starts:
        if welder:
            earliest[welder] = min(day, earliest.get(welder, day))
    for welder, day in earliest.items():
        since = [col(Weld.welder) == welder, col(Weld.welded_at) >= book.calendar.start_of(day)]
        yield from book.scalars(sa.select(col(Weld.key)).where(*since))


def _after(book: Reader, welds: Iterable[Weld]) -> Iterator[str]:
    return _welded_since(book, ((weld.welder, book.calendar.day(weld.welded_at)) for weld in welds))


def _by_welds(book: Reader, changes: Sequence[Change]) -> Iterator[str | None]:
    yield from own("key", "hull", *_SCOPE)(book, changes)
    yield from own("replaces", "replaces")(book, changes)
    yield from _after(book, versions(changes, *_SCOPE))


def _by_procedures(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    return _after(book, book.among(Weld, "procedure", own("key", "process", "material_group")(book, changes)))


def _by_confirmations(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    held = book.every(Qualification)
    rows = [row for row in versions(changes) if row.certificate in held]
    return _welded_since(book, ((held[row.certificate].welder, row.confirmed_on) for row in rows))


WELDERS = Judge(
    "welder",
    "welds",
    _run,
    sa.select(col(Weld.key)),
    {
        Weld: _by_welds,
        HullState: restandardised(Weld),
        Procedure: _by_procedures,
        Confirmation: _by_confirmations,
        Qualification: lambda book, changes: _welded_since(book, ((r.welder, r.issued_on) for r in versions(changes))),
    },
)
