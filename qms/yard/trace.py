"""From a lot to its hulls, and back."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.ordering import natural
from qms.records.derived import HullState, Link
from qms.records.materials import Lot
from qms.records.releases import Departure, Release
from qms.yard.judging import Rests
from qms.yard.reader import Reader, chunks


class Stock(NamedTuple):
    hulls: list[str]
    used_kg: Decimal
    left_kg: Decimal | None
    """Negative when more was used than delivered."""


def rests_on_lot(hull: str, lot: Lot, kg: Decimal | None = None) -> tuple[Rests, Rests]:
    """The links of a hull that took a lot: to the delivery, and to its grade."""
    return Rests(hull, "lots", lot.key, kg), Rests(hull, "materials", lot.material)


def stocks(book: Reader, lots: Collection[Lot]) -> dict[str, Stock]:
    uses = book.grouped(Link, "subject", (lot.key for lot in lots), subject_kind="lots")
    found = {}
    for lot in lots:
        links = uses.get(lot.key, [])
        used = sum((link.kg for link in links if link.kg is not None), Decimal())
        hulls = sorted({link.hull for link in links}, key=natural)
        found[lot.key] = Stock(hulls, used, None if lot.quantity_kg is None else lot.quantity_kg - used)
    return found


def lots_of(book: Reader, hull: str) -> dict[str, Decimal | None]:
    """A hull's lots, with the weight taken from each where that is known."""
    lots: dict[str, Decimal | None] = {}
    for link in sorted(book.among(Link, "hull", [hull], subject_kind="lots"), key=lambda each: natural(each.subject)):
        earlier = lots.get(link.subject)
        lots[link.subject] = link.kg if earlier is None else earlier + (link.kg or 0)
    return lots


class Destination(NamedTuple):
    customers: list[str]
    """Empty for hulls that have no customer yet. Several where small customers are drawn together."""
    hulls: list[HullState]


def customers_of(book: Reader, hulls: Collection[str]) -> dict[str, str]:
    """Whom each hull left for, else whom it was released to."""
    released = sa.select(col(Release.key), col(Release.customer))
    named = {
        hull: name for chunk in chunks(hulls) for hull, name in book.rows(released.where(col(Release.key).in_(chunk)))
    }
    return named | {each.key: each.customer for each in book.by_key(Departure, hulls).values() if each.customer}


def destinations(book: Reader, hulls: Sequence[str], most: int = 8) -> list[Destination]:
    """Hulls by customer, the largest first. Past `most` customers, the rest make one group."""
    states, customers = book.by_key(HullState, hulls), customers_of(book, hulls)
    groups: dict[str, list[HullState]] = {}
    for hull in hulls:
        groups.setdefault(customers.get(hull, ""), []).append(states[hull])
    unsold = groups.pop("", [])
    names = sorted(groups, key=lambda name: (-len(groups[name]), name))
    shown = (
        [[name] for name in names]
        if len(names) <= most
        else [*([name] for name in names[: most - 1]), names[most - 1 :]]
    )
    sold = [Destination(each, [hull for name in each for hull in groups[name]]) for each in shown]
    return [*sold, Destination([], unsold)] if unsold else sold
