"""Keeps a refused lot's hulls held until they are examined again, and protects a lot's first inspection."""

from collections.abc import Iterator, Sequence

from qms.core.errors import Problem
from qms.core.text import _
from qms.gate.records.nonconformities import Hold
from qms.storage.row_changes import RowChange
from qms.storage.write import WriteTransaction, guard, written_rows
from qms.subjects.inspection.progress import SUBJECT, progress_by_hull, progress_of_lots
from qms.subjects.inspection.records import Examination, InspectionLot
from qms.subjects.inspection.rules import names


@guard(Hold)
def freed_only_once_examined_again(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    lifted = [hold for _change, hold in written_rows(changes) if hold.lifted_at and hold.subject_kind == SUBJECT]
    lots = progress_by_hull(tx, (hold.hull for hold in lifted))
    for hold in lifted:
        if awaited := lots[hold.hull].awaited(hold.hull):
            arguments = {"hull": hold.hull, "number": hold.subject, "items": names(awaited)}
            yield Problem(_("{hull} is in the refused lot {number}: examine it again on {items} first", **arguments))


@guard(Examination)
def sample_stands_once_acted_on(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    """The hulls may have been repaired since, so the sample could not be taken again."""
    voided = [change.old for change in changes if change.new is None and change.old.sampled]
    for number, lot in progress_of_lots(
        tx, tx.where_in(InspectionLot, "key", (row.inspection for row in voided))
    ).items():
        if lot.again:
            yield Problem(_("Hulls of {number} have been examined again, so its sample stands", number=number))
