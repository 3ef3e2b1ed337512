"""A hull's status, and its place on the recall list, are derived and never typed."""

from collections.abc import Collection, Mapping, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState, Status, Tally
from qms.records.kinds import changed, make
from qms.records.releases import Departure, Recall
from qms.yard.book import Book
from qms.yard.changes import Change, versions
from qms.yard.reader import Reader
from qms.yard.standing import Standing
from qms.yard.storing import differences, store


def recall_corrections(book: Reader, found: Mapping[str, Standing], hulls: Collection[str]) -> list[Change]:
    wanted = {hull: make(Recall, key=hull) for hull, standing in found.items() if standing.recalled}
    return differences(book.by_key(Recall, hulls), wanted)


def update(book: Book, found: Mapping[str, Standing], hulls: Collection[str]) -> None:
    store(book, HullState, _moved(found))
    recalls = recall_corrections(book, found, hulls)
    store(book, Recall, recalls)
    book.journal.unrecalled |= {change.old.key for change in recalls if change.new is None}


def _moved(found: Mapping[str, Standing]) -> list[Change]:
    return [
        Change(each.state, changed(each.state, "status", status.value))
        for each in found.values()
        if (status := each.status) != each.state.status
    ]


def across_start_date(book: Reader, settings: Sequence[Change]) -> list[str]:
    """The hulls that a change of the yard's start date moves into or out of history."""
    days = [row.start_date for row in versions(settings, "start_date")]
    if not (stated := [day for day in days if day is not None]):
        return []
    since = [col(Departure.left_on) >= min(stated)] if len(stated) > 1 else []
    return book.scalars(sa.select(col(Departure.key)).where(col(Departure.left_on) < max(stated), *since))


def tally(book: Reader) -> dict[Status, int]:
    found = book.every(Tally)
    return {status: found[status].number if status in found else 0 for status in Status}


def counted(book: Reader) -> dict[str, int]:
    """What the tally should say, from the register itself."""
    return dict(book.rows(sa.select(col(HullState.status), sa.func.count()).group_by(col(HullState.status))))
