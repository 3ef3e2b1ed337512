"""Finds the hulls that a written record may affect. Those hulls wait for the record's review."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sqlmodel import col

from qms.core.codes import natural
from qms.gate.evidence import Subject
from qms.gate.records.reviews import Review
from qms.register.types import Mould
from qms.storage.declarations import AnyOf
from qms.storage.derived import HullState
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction, cached_query

Scope = tuple[str, str]
"""Something that hulls depend on, as (kind or name space, code). An empty code means any code."""

EVERY_HULL: Scope = ("hulls", "")


def reach_of(tx: ReadTransaction, kind: Kind, rows: Iterable[Any]) -> set[Scope]:
    """The scopes that these rows may affect. A row that names no scope may affect every hull."""
    return {scope for row in rows for scope in set(_named(tx, kind, row)) or {EVERY_HULL}}


def _named(tx: ReadTransaction, kind: Kind, row: Any) -> Iterator[Scope]:
    for name in kind.sharing.reach:
        if isinstance(name, AnyOf):
            yield name.kind, ""
            continue
        spec, value = kind.specs[name], getattr(row, name)
        space = spec.refers or spec.names or kind.name
        for code in value if isinstance(value, list) else filter(None, [value]):
            of_type = (
                tx.get(HullState, code)
                if space == "hulls"
                else tx.every(Mould).get(code)
                if space == "moulds"
                else None
            )
            yield ("types", of_type.type) if of_type else (space, code)


@cached_query(Review)
def waiting_reviews(tx: ReadTransaction) -> list[Review]:
    return sorted(tx.find(Review, col(Review.outcome).is_(None)), key=lambda review: natural(review.key))


def scopes_of(
    tx: ReadTransaction, hulls: Mapping[str, HullState], subjects: Mapping[str, list[Subject]], spaces: set[str]
) -> dict[str, set[Scope]]:
    """The scopes of each hull: its type, its subjects, and the codes in `spaces` that its own records name."""
    found = {hull: {EVERY_HULL, ("types", state.type), *subjects[hull]} for hull, state in hulls.items()}
    further = spaces - {"hulls", "types", "lots", "materials"}
    for kind in (kind for kind in kinds().values() if kind.builds):
        for spec in (spec for spec in kind.specs.values() if (spec.refers or spec.names) in further):
            space = spec.refers or spec.names
            for hull, code in tx.values_where_in(kind.model, ["hull", spec.name], "hull", hulls):
                found[hull] |= {(space, code), (space, "")} if code else set()
    return found


def reviews_reaching(
    tx: ReadTransaction, hulls: Mapping[str, HullState], subjects: Mapping[str, list[Subject]]
) -> dict[str, list[Review]]:
    by_scope: dict[Scope, list[Review]] = {}
    for review in waiting_reviews(tx):
        for space, code in [*review.reach, *(["hulls", hull] for hull in review.recalled or ())]:
            by_scope.setdefault((space, code), []).append(review)
    if not by_scope:
        return {}
    found = {}
    for hull, scopes in scopes_of(tx, hulls, subjects, {space for space, _code in by_scope}).items():
        if reviews := {review.key: review for scope in scopes & by_scope.keys() for review in by_scope[scope]}:
            found[hull] = [reviews[number] for number in sorted(reviews, key=natural)]
    return found
