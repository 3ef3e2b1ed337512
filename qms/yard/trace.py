"""From a lot to its hulls, and back."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

from qms.ordering import natural
from qms.records.derived import Link
from qms.records.materials import Lot
from qms.records.releases import Departure, Release
from qms.yard.judging import Rests
from qms.yard.reader import Reader


class Stock(NamedTuple):
    hulls: list[str]
    used_kg: Decimal
    left_kg: Decimal | None
    """Negative when more was used than delivered."""


def rests_on_lot(hull: str, lot: Lot, kg: Decimal | None = None) -> tuple[Rests, Rests]:
    """The links of a hull that took a lot: to the delivery, and to its grade."""
    return Rests(hull, "lots", lot.key, kg), Rests(hull, "materials", lot.material)


def stocks(book: Reader, lots: Collection[Lot]) -> dict[str, Stock]:
    uses: dict[tuple[str, str], list[tuple[str, Decimal | None]]] = {}
    columns = ("subject_kind", "subject", "hull", "kg")
    for kind, key, hull, kg in book.picked(Link, columns, "subject", (lot.key for lot in lots)):
        uses.setdefault((kind, key), []).append((hull, kg))
    found = {}
    for lot in lots:
        taken = uses.get(("lots", lot.key), [])
        used = sum((kg for _hull, kg in taken if kg is not None), Decimal())
        hulls = sorted({hull for hull, _kg in taken}, key=natural)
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
    hulls: list[str]


def customers_of(book: Reader, hulls: Collection[str]) -> dict[str, str]:
    """Whom each hull left for, else whom it was released to."""
    return {
        hull: customer
        for model in (Release, Departure)
        for hull, customer in book.picked(model, ("key", "customer"), "key", hulls)
        if customer
    }


def destinations(book: Reader, hulls: Sequence[str], most: int = 8) -> list[Destination]:
    """Hulls by customer, the largest first. Past `most` customers, the rest make one group."""
    customers, groups = customers_of(book, hulls), dict[str, list[str]]()
    for hull in hulls:
        groups.setdefault(customers.get(hull, ""), []).append(hull)
    unsold = groups.pop("", [])
    names = sorted(groups, key=lambda name: (-len(groups[name]), name))
    shown = (
        [[name] for name in names]
        if len(names) <= most
        else [*([name] for name in names[: most - 1]), names[most - 1 :]]
    )
    sold = [Destination(each, [hull for name in each for hull in groups[name]]) for each in shown]
    return [*sold, Destination([], unsold)] if unsold else sold
