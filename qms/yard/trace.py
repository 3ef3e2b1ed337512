"""From a lot to its hulls, and back."""

from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from qms.ordering import natural
from qms.records.derived import Link
from qms.records.materials import Lot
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
