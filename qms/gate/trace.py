"""Traces a lot to its hulls and customers, and a hull to its lots."""

from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.codes import fold, natural
from qms.gate.customers import customers_of
from qms.gate.judging import Dependency
from qms.register.materials import Lot
from qms.storage.derived import HullState, Link
from qms.storage.read import ReadTransaction


class Stock(NamedTuple):
    hulls: list[str]
    used_kg: Decimal
    left_kg: Decimal | None
    """Negative when more was used than delivered."""


def rests_on_lot(
    hull: str, lot: Lot, kg: Decimal | None = None, via: str | None = None
) -> tuple[Dependency, Dependency]:
    """The dependencies of a hull that used a lot: one on the lot, and one on its material."""
    return Dependency(hull, "lots", lot.key, kg, via), Dependency(hull, "materials", lot.material, kg, via)


def stocks(tx: ReadTransaction, lots: Collection[Lot]) -> dict[str, Stock]:
    uses = tx.grouped(Link, "subject", (lot.key for lot in lots), subject_kind="lots")
    found = {}
    for lot in lots:
        links = uses.get(lot.key, [])
        found[lot.key] = _stock(lot, sorted({link.hull for link in links}, key=natural), (link.kg for link in links))
    return found


def _stock(lot: Lot, hulls: list[str], weights: Iterable[Decimal | None]) -> Stock:
    used = sum(filter(None, weights), Decimal())
    return Stock(hulls, used, None if lot.quantity_kg is None else lot.quantity_kg - used)


class Whereabouts(NamedTuple):
    """What became of one lot. Its hulls are in order of building."""

    stock: Stock
    status: dict[str, str]
    customers: dict[str, str | None]


def whereabouts(tx: ReadTransaction, lot: Lot) -> Whereabouts:
    hull = col(HullState.key)
    rows = tx.rows(
        sa.select(hull, col(Link.kg), col(HullState.status))
        .join_from(Link, HullState, col(Link.hull) == hull)
        .where(col(Link.subject) == lot.key, col(Link.subject_kind) == "lots")
        .order_by(col(HullState.built_at), hull)
    )
    hulls, weights, statuses = zip(*rows, strict=True) if rows else [()] * 3
    status = dict(zip(hulls, statuses, strict=True))
    return Whereabouts(_stock(lot, list(status), weights), status, dict.fromkeys(status) | customers_of(tx, status))


def same_batch(tx: ReadTransaction, lot: Lot) -> list[Lot]:
    """The other deliveries of the same supplier's batch. Two suppliers may use the same number for theirs."""
    if not lot.supplier_lot:
        return []

    def alike(other: Lot) -> bool:
        if other.key == lot.key or fold(other.supplier_lot or "") != fold(lot.supplier_lot or ""):
            return False
        return (
            fold(other.supplier) == fold(lot.supplier)
            if other.supplier and lot.supplier
            else other.material == lot.material
        )

    numbered = tx.stream(Lot, col(Lot.supplier_lot).is_not(None))
    return sorted(filter(alike, numbered), key=lambda other: natural(other.key))


def lots_of(tx: ReadTransaction, hull: str) -> dict[str, Decimal | None]:
    """A hull's lots, with the weight taken from each where that is known."""
    lots: dict[str, Decimal | None] = {}
    for link in sorted(tx.where_in(Link, "hull", [hull], subject_kind="lots"), key=lambda each: natural(each.subject)):
        earlier = lots.get(link.subject)
        lots[link.subject] = link.kg if earlier is None else earlier + (link.kg or 0)
    return lots


class Destination(NamedTuple):
    customers: list[str]
    """Empty for hulls that have no customer yet. Has several names if small customers are grouped together."""
    hulls: list[str]


def destinations(customers: Mapping[str, str | None], most: int = 8) -> list[Destination]:
    """Groups hulls by customer, largest group first. If there are more than `most`, the smallest share one group."""
    groups: dict[str, list[str]] = {}
    for hull, customer in customers.items():
        groups.setdefault(customer or "", []).append(hull)
    unsold = groups.pop("", [])
    names = sorted(groups, key=lambda name: (-len(groups[name]), name))
    shown = (
        [[name] for name in names]
        if len(names) <= most
        else [*([name] for name in names[: most - 1]), names[most - 1 :]]
    )
    sold = [Destination(each, [hull for name in each for hull in groups[name]]) for each in shown]
    return [*sold, Destination([], unsold)] if unsold else sold
