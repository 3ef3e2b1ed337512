"""Changes must fit the hulls that they name."""

from collections.abc import Iterator, Sequence

from qms.core.errors import Problem
from qms.core.text import _, joined
from qms.storage.derived import HullState
from qms.storage.row_changes import RowChange
from qms.storage.write import WriteTransaction, guard, written_rows
from qms.subjects.changes.records import ChangeItem, DesignChange
from qms.subjects.changes.services import day_of


@guard(DesignChange)
def converted_hull_is_of_the_type(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    states = tx.by_key(HullState, (row.hull for _change, row in written_rows(changes)))
    for change, row in written_rows(changes):
        if row.hull and (actual := states[row.hull].type) != row.type:
            yield change.problem(_("{hull} is of the type {type}", hull=row.hull, type=actual), "type")


@guard(ChangeItem)
def item_is_known_and_shown(tx: WriteTransaction, changes: Sequence[RowChange]) -> Iterator[Problem]:
    for change, row in written_rows(changes):
        known = tx.rules("change.documents", day_of(tx.every(DesignChange)[row.change])).limits["items"]
        if row.item not in known:
            yield change.problem(_("“{text}” is not one of: {options}", text=row.item, options=joined(known)), "item")
        elif not (row.reference or row.file or row.waived):
            yield change.problem(_("Name or attach the document, or say why the item does not apply"), "reference")
