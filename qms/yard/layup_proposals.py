"""What the lay-up screens offer: hulls to go on with, workshops and lots. Never a measured value."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import Finding, HullState, Status
from qms.records.designs import LAMINATED, HullType
from qms.records.instruments import Instrument
from qms.records.laminating import ClimateReading, Layup, Workshop
from qms.records.materials import Lot, Material
from qms.rules.checks import MISSING, Limits
from qms.rules.standards import Standards
from qms.yard.layups import FITS
from qms.yard.proposals import LotWarning, lot_warnings
from qms.yard.reader import Reader

_MOST_HULLS, _MOST_LOTS, _LOOK_BACK = 24, 300, 200


class Offer(NamedTuple):
    lot: str
    material: Material
    warning: LotWarning | None

    @property
    def hardener(self) -> Limits:
        return Limits(self.material.hardener_min_pct, self.material.hardener_max_pct)


def laminated_types(book: Reader) -> list[HullType]:
    return [design for design in book.every(HullType).values() if design.process == LAMINATED]


def waiting_for(book: Reader, *judges: str) -> list[HullState]:
    """The latest laminated hulls in the yard for which one of these judges lacks evidence."""
    gaps = sa.exists().where(
        col(Finding.subject) == col(HullState.key),
        col(Finding.judge).in_(judges),
        col(Finding.verdict) == MISSING.value,
    )
    in_the_yard = col(HullState.status).in_([Status.INCOMPLETE.value, Status.HELD.value])
    laminated = col(HullState.type).in_([design.key for design in laminated_types(book)])
    newest = [col(HullState.built_at).desc(), col(HullState.key).desc()]
    return book.find(HullState, laminated, in_the_yard, gaps, order_by=newest, limit=_MOST_HULLS)


def latest_layup(book: Reader) -> Layup | None:
    finished = col(Layup.finished_at)
    return next(iter(book.find(Layup, finished.is_not(None), order_by=[finished.desc()], limit=1)), None)


def workshops(book: Reader) -> list[str]:
    """Those in the latest readings of the climate log."""
    latest = sa.select(col(ClimateReading.workshop)).order_by(col(ClimateReading.read_at).desc()).limit(_LOOK_BACK)
    return sorted(set(book.scalars(latest)))


def offers(book: Reader, day: date, standards: Standards) -> dict[str, list[Offer]]:
    """The latest lots for each place in a lay-up, with what would fail in a hull that took them on that day."""
    materials = {key: row for key, row in book.every(Material).items() if row.kind in FITS[""]}
    lots = book.find(Lot, col(Lot.material).in_(materials), order_by=[col(Lot.received_on).desc()], limit=_MOST_LOTS)
    warnings = lot_warnings(book, lots, day, standards)
    every = [Offer(lot.key, materials[lot.material], warnings[lot.key]) for lot in lots]
    return {role: [offer for offer in every if offer.material.kind in kinds] for role, kinds in FITS.items()}


def usual_in(book: Reader, workshop: str | None, kinds: Collection[str]) -> str:
    """A workshop's usual instruments of these kinds, as a form holds them."""
    row = book.get(Workshop, workshop)
    names = (row.usual_instruments or ()) if row else ()
    return "; ".join(name for name in names if book.every(Instrument)[name].kind in kinds)
