"""Judges each change, and each hull that was built or altered to one."""

from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import FAIL, MISSING, Cause, Check
from qms.core.codes import natural
from qms.core.text import _
from qms.gate.judging import Dependency, Judge, JudgeResult, watch_column, watch_via
from qms.register.standards import standards_ever, standards_of
from qms.register.types import HullType, StandardsChange
from qms.storage.derived import HullState
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.subjects.changes.records import ChangeItem, DesignChange
from qms.subjects.changes.services import approval, assess, needs_approval, worked_on


def _judge_changes(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    changes = tx.by_key(DesignChange, keys).values()
    surveyed = [row for row in changes if any(standards.surveyed for standards in standards_ever(tx, row.type))]
    for change, assessment in assess(tx, surveyed):
        yield JudgeResult(change.key, assessment.checks)


def _related_changes(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    """Masses add up over changes, so a change affects the other changes of its type, and all conversions."""
    rows = versions(changes)
    types = {row.type for row in rows}
    alike = (row for row in tx.every(DesignChange).values() if row.hull or row.type in types)
    return [row.key for row in (*rows, *alike)]


def _conversions(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    moved = {change.old.key for change in changes if change.old}
    return [row.key for row in tx.every(DesignChange).values() if row.hull in moved] if moved else []


def _of_types(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    return [row.key for row in tx.where_in(DesignChange, "type", watch_column("type")(tx, changes))]


CHANGES = Judge(
    "change",
    "changes",
    _judge_changes,
    sa.select(col(DesignChange.key)),
    {
        DesignChange: _related_changes,
        ChangeItem: watch_column("change"),
        HullType: watch_via(DesignChange, "type", "standards"),
        StandardsChange: _of_types,
        HullState: _conversions,
    },
)


def _judge_hulls(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    changes = sorted(tx.every(DesignChange).values(), key=lambda change: natural(change.key))
    approvable = {change.key for change in changes if needs_approval(tx, change)}
    for state in tx.by_key(HullState, keys if changes else ()).values():
        if not standards_of(state).surveyed:
            continue
        worked = [(change, day) for change in changes if (day := worked_on(change, state))]
        judged = [(change.key, day, approval(change, day)) for change, day in worked if change.key in approvable]
        # Missing evidence of an approval is a finding on the change itself, and reaches the hull through the link.
        judged = [each for each in judged if each[2].verdict is not MISSING]
        check = None
        if judged:
            number, day, _part = next((each for each in judged if each[2].verdict is FAIL), judged[0])
            cause = Cause(f"unapproved:{number}", _("Change {number}", number=number))
            check = Check(tx.rules("change.approval", day), [part for *_rest, part in judged], cause)
        yield JudgeResult(state.key, [check], [Dependency(state.key, "changes", change.key) for change, _day in worked])


def _built_to(tx: ReadTransaction, rows: Sequence[DesignChange]) -> Iterator[str]:
    for row in rows:
        if row.hull:
            yield row.hull
        elif row.work_from:
            since = (col(HullState.built_on) >= row.work_from) | col(HullState.work_days).is_not(None)
            yield from tx.scalars(sa.select(col(HullState.key)).where(col(HullState.type) == row.type, since))


def _of_changed_types(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    rows = tx.every(DesignChange).values()
    types, hulls = {row.type for row in rows if not row.hull}, {row.hull for row in rows}
    return [state.key for state in versions(changes) if state.type in types or state.key in hulls]


def _under_new_standards(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    return _built_to(tx, tx.where_in(DesignChange, "type", watch_column("type", "standards")(tx, changes)))


BUILT_TO_CHANGES = Judge(
    "changed-hull",
    "hulls",
    _judge_hulls,
    sa.select(col(HullState.key)).where(
        sa.or_(
            col(HullState.type).in_(sa.select(col(DesignChange.type))),
            col(HullState.key).in_(sa.select(col(DesignChange.hull))),
        )
    ),
    {
        DesignChange: lambda tx, changes: _built_to(tx, versions(changes)),
        HullState: _of_changed_types,
        HullType: _under_new_standards,
        StandardsChange: _under_new_standards,
    },
    order=60,
    evidence=(DesignChange,),
)
