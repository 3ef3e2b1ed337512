"""Answers which rules apply: to a hull, to a type, to a material, and from which day."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from qms.core.rulebook import Rule
from qms.core.standards import (
    CLASS,
    LAMINATED,
    OWN,
    OWN_SPECIFICATION,
    PROCESSES,
    UNCLASSED,
    VARIANTS,
    Standards,
    tested_to,
)
from qms.ledger.entries import Action, Entry
from qms.register.materials import MATERIAL_KINDS, POLYETHYLENE, Material
from qms.register.types import HullType, Mould, StandardsChange
from qms.storage.derived import HullState
from qms.storage.kinds import hull_kinds
from qms.storage.read import ReadTransaction, cached_query
from qms.storage.row_changes import RowChange, versions
from qms.storage.settings import Requirement, began_later

AS_RELEASED, _NEW_YARD = Standards(), Standards([OWN])


def standards_of(hull: HullState) -> Standards:
    """The standards that a hull is judged by. Judges, forms and papers all use this function."""
    return Standards.parse(hull.standards)


def rule_for(tx: ReadTransaction, rule_id: str, day: date, standards: Standards) -> Rule:
    """A rule that applies under any standards. It cites the class only for a hull that is built under one."""
    rule = tx.rules(rule_id, day)
    return rule if standards.classed else _as_own(rule)


@lru_cache(maxsize=256)
def _as_own(rule: Rule) -> Rule:
    return rule.stated_in(OWN_SPECIFICATION)


@cached_query(HullType, StandardsChange)
def periods(tx: ReadTransaction, hull_type: str) -> list[tuple[date, Standards]]:
    """A type's standards, each with its first day, oldest first."""
    changes = (row for row in tx.every(StandardsChange).values() if row.type == hull_type)
    later = [(row.valid_from, Standards(row.standards or ())) for row in changes]
    return [(date.min, Standards(tx.every(HullType)[hull_type].standards or ())), *sorted(later, key=lambda p: p[0])]


def standards_on(tx: ReadTransaction, hull_type: str, day: date = date.max) -> Standards:
    """The standards for a hull of this type that is built on that day. Without a day, the latest standards."""
    return [standards for first, standards in periods(tx, hull_type) if first <= day][-1]


def strictest_on(tx: ReadTransaction, hull_type: str, days: Sequence[date]) -> Standards:
    """The strictest standards on any of these days.

    A hull's typed date and its first work may lie on different sides of a change, and neither day may be used to avoid
    a class.
    """
    found = (standards_on(tx, hull_type, day) for day in days)
    return max(found, key=lambda standards: (standards.classed, standards.chosen, standards.surveyed))


def standards_ever(tx: ReadTransaction, hull_type: str) -> list[Standards]:
    return list(dict.fromkeys(standards for _first, standards in periods(tx, hull_type)))


@cached_query(HullType, StandardsChange)
def for_material(tx: ReadTransaction, material_kind: str) -> set[Standards]:
    """The standards of the types that could use this kind of material.

    If there is no such type, returns the yard's standards that have no class. If there are none of those either, the
    class rules apply.
    """
    every = {key: standards_ever(tx, key) for key in tx.every(HullType)}
    fitting = {
        standards
        for key, design in tx.every(HullType).items()
        if (design.process == LAMINATED) != (material_kind in POLYETHYLENE)
        for standards in every[key]
    }
    own = {standards for each in every.values() for standards in each if not standards.classed}
    return fitting or own or {AS_RELEASED}


def has_own_type(tx: ReadTransaction) -> bool:
    return any(standards.own for key in tx.every(HullType) for standards in standards_ever(tx, key))


def may_change_standards(changes: Sequence[RowChange]) -> bool:
    """Whether these changes to types, or to their standards, can change what applies to any material."""
    return any(hasattr(change.row, "valid_from") or versions([change], "standards", "process") for change in changes)


def undecided_types(tx: ReadTransaction) -> list[str]:
    """The types for which nobody has said what they are built to."""
    return [key for key in tx.every(HullType) for each in [periods(tx, key)] if not (each[1:] or each[0][1].chosen)]


def exempt_from(tx: ReadTransaction, name: str, hulls: Collection[HullState]) -> set[str]:
    """The hulls that were built before the requirement's first day, or were logged before the requirement was added."""
    row = tx.every(Requirement).get(name)
    if row is None or row.applies_from is None:
        return set()
    later = {hull.first_number or hull.key: hull.key for hull in hulls if hull.built_on >= row.applies_from}
    entries = (e for kind in hull_kinds() for e in tx.where_in(Entry, "key", later, kind=kind.name))
    logged_before = {later[entry.key] for entry in entries if entry.action == Action.ADD and entry.number < row.entry}
    return {hull.key for hull in hulls if hull.built_on < row.applies_from} | logged_before


def situation(tx: ReadTransaction, values: Mapping[str, Any] | None = None) -> set[str]:
    """The tags that decide which kinds and fields apply to a record or a form. See `Relevance`.

    If `values` names no hull, type or material, the tags come from everything that the yard has.
    """
    values, types, materials = values or {}, tx.every(HullType), tx.every(Material)
    hull, mould = tx.get(HullState, values.get("hull")), tx.every(Mould).get(values.get("mould") or "")
    design = types.get((hull and hull.type) or values.get("type") or (mould and mould.type) or "")
    material = materials.get(values.get("material") or "")
    material_kind = values["kind"] if values.get("kind") in MATERIAL_KINDS else material and material.kind
    if "standards" in values:
        stated = Standards(values["standards"] or ())
        applying = {stated, *(standards_ever(tx, design.key)[1:] if design else ())}
    elif design:
        applying = {standards_of(hull) if hull else standards_on(tx, design.key)}
    elif material_kind:
        applying = for_material(tx, material_kind)
    else:
        applying = {standards for key in types for standards in standards_ever(tx, key)} or {_NEW_YARD}
    tags = set().union(*(standards.tags for standards in applying))
    if CLASS in tags:
        tags.discard(UNCLASSED)
    tags |= {began_later(row.key) for row in tx.every(Requirement).values() if row.applies_from}
    tags |= set(map(tested_to, [values["standard"]] if values.get("standard") in VARIANTS else VARIANTS))
    process = values["process"] if values.get("process") in PROCESSES else design and design.process
    processes = {process} if process else {each.process for each in types.values()} or set(PROCESSES)
    kinds = {material_kind} if material_kind else {each.kind for each in materials.values()}
    return tags | processes | (kinds if "kind" not in values or material_kind else set(MATERIAL_KINDS))
