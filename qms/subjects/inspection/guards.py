"""Keeps a refused lot's hulls held until they are examined again, and a lot's first inspection as it was."""

from collections.abc import Iterator, Sequence

from qms.core.errors import Problem
from qms.core.text import _
from qms.gate.records.nonconformities import Hold
from qms.storage.changes import Change
from qms.storage.write import Book, guard, standing
from qms.subjects.inspection.progress import SUBJECT, standings, standings_by_hull
from qms.subjects.inspection.records import Examination, InspectionLot
from qms.subjects.inspection.rules import names


@guard(Hold)
def freed_only_once_examined_again(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    lifted = [hold for _change, hold in standing(changes) if hold.lifted_at and hold.subject_kind == SUBJECT]
    lots = standings_by_hull(book, (hold.hull for hold in lifted))
    for hold in lifted:
        if awaited := lots[hold.hull].awaited(hold.hull):
            said = {"hull": hold.hull, "number": hold.subject, "items": names(awaited)}
            yield Problem(_("{hull} is in the refused lot {number}: examine it again on {items} first", **said))


@guard(Examination)
def sample_stands_once_acted_on(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    """Hulls may have been put right since, so the sample could not be taken again."""
    voided = [change.old for change in changes if change.new is None and change.old.sampled]
    for number, lot in standings(book, book.among(InspectionLot, "key", (row.inspection for row in voided))).items():
        if lot.again:
            yield Problem(_("Hulls of {number} have been examined again, so its sample stands", number=number))
