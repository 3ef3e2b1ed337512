"""Finds the hulls that a change affects, and what the change needs."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import Any, NamedTuple

from qms.core.checks import Check, Part
from qms.core.codes import natural
from qms.core.standards import FIN
from qms.register.facts import facts, rules_on
from qms.register.standards import standards_ever
from qms.storage.derived import HullState, build_days
from qms.storage.read import ReadTransaction
from qms.subjects.changes import rules
from qms.subjects.changes.records import ChangeItem, DesignChange


class Assessment(NamedTuple):
    major: bool
    needs_approval: bool
    inclining: rules.Inclining
    checklist: list[rules.Item]
    checks: list[Check | None]


def day_of(change: DesignChange) -> date:
    return change.work_from or change.raised_on


def worked_on(change: DesignChange, hull: HullState) -> date | None:
    """The day on which the hull was built or altered to the change, if it was."""
    if change.work_from is None:
        return None
    if change.hull:
        return change.work_from if change.hull == hull.key else None
    days = build_days(hull) if change.type == hull.type else []
    return next((day for day in days if change.work_from <= day <= (change.work_until or date.max)), None)


def needs_approval(tx: ReadTransaction, change: DesignChange) -> bool:
    finnish = any(FIN in standards for standards in standards_ever(tx, change.type))
    return rules.needs_approval(rules_on(tx, day_of(change)), facts(DesignChange, change), finnish)


def approval(change: DesignChange, day: date | None) -> Part:
    return rules.approval(facts(DesignChange, change), day)


def assess(tx: ReadTransaction, changes: Collection[DesignChange]) -> Iterator[tuple[DesignChange, Assessment]]:
    items = tx.grouped(ChangeItem, "change", (change.key for change in changes))
    hulls = tx.by_key(HullState, (change.hull for change in changes))
    for change in changes:
        in_force, own = rules_on(tx, day_of(change)), facts(DesignChange, change)
        before = [facts(DesignChange, each) for each in _before(tx, change, hulls.get(change.hull or ""))]
        inclining = rules.inclining(in_force, own, before)
        closed = {item.item: facts(ChangeItem, item) for item in items.get(change.key, ())}
        checklist, needed = rules.checklist(in_force, own, inclining, closed), needs_approval(tx, change)
        checks = [
            # Work without approval fails on each hull, so that hulls built after the approval stay free.
            Check(in_force("change.approval"), [approval(change, None)]) if needed else None,
            rules.report(in_force, own),
            rules.inclining_check(in_force, own, inclining),
            rules.documents(in_force, checklist),
        ]
        yield change, Assessment(rules.is_major(in_force, own), needed, inclining, checklist, checks)


def _order(change: DesignChange) -> Any:
    return day_of(change), natural(change.key)


def _before(tx: ReadTransaction, change: DesignChange, hull: HullState | None) -> list[DesignChange]:
    def carried(other: DesignChange) -> bool:
        earlier = _order(other) < _order(change)
        if other.hull:
            return earlier and other.hull == change.hull
        if hull:
            # Count this even if it is later: a change to the type never counts a conversion, so their sum is judged
            # here.
            return worked_on(other, hull) is not None
        return earlier and other.type == change.type and (other.work_until or date.max) >= day_of(change)

    return sorted(filter(carried, tx.every(DesignChange).values()), key=_order)
