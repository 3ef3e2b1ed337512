"""Queries for lay-ups: the materials that fit, the climate readings that apply, and suggestions for the forms."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import MISSING, NO_LIMITS, Limits
from qms.core.standards import LAMINATED, Standards
from qms.core.text import _
from qms.register import materials as m
from qms.register.materials import Lot, Material
from qms.register.standards import standards_of
from qms.register.types import HullType
from qms.storage.derived import Finding, HullState, Status, made_on
from qms.storage.read import ReadTransaction
from qms.subjects.calibration.records import Instrument
from qms.subjects.laminating.records import ClimateReading, Layup, Workshop, steps_of
from qms.subjects.laminating.rules.climate import Sample, Stay, span
from qms.subjects.materials.lot_warnings import LotWarning, lot_warnings

ROLE_NAMES = {
    "gelcoat": _("gelcoat"),
    "resin": _("resin"),
    "glass": _("glass"),
    "core": _("core material"),
    "": _("a material for laminating"),
}
FITS: dict[str, Collection[str]] = {
    "gelcoat": (m.GELCOAT,),
    "resin": (m.RESIN,),
    "glass": m.GLASS,
    "core": (m.CORE,),
    "": m.MATERIAL_KINDS.keys() - m.POLYETHYLENE.keys(),
}
"""The kinds of material that each place in a lay-up takes."""
MARGIN = timedelta(hours=26)
"""The time to add on each side of a stay to include its first and last day fully, even when the clocks change."""

_MOST_HULLS, _MOST_LOTS, _LOOK_BACK = 24, 300, 200


def climate_limits(design: HullType) -> tuple[Limits, Limits]:
    """The temperature and the humidity that a type states for its workshop."""
    return Limits(design.workshop_min_c, design.workshop_max_c), Limits(high=design.humidity_max_pct)


def asks_for_climate(tx: ReadTransaction, hull: HullState) -> bool:
    standards, limits = standards_of(hull), climate_limits(tx.every(HullType)[hull.type])
    return standards.classed or limits != (NO_LIMITS, NO_LIMITS)


def stay_of(tx: ReadTransaction, layup: Layup, hull: HullState) -> Stay | None:
    """The hull's known time in the workshop, up to the end of the cure after its latest step.

    Without a class, there may be only one reading a day. The stay then begins at the start of the first step's day.
    """
    if not (layup.workshop and (steps := steps_of(layup))):
        return None
    calendar, cure = tx.calendar, span(tx.rules("layup.climate-log", made_on(hull)), "cure_h")
    start = min(steps) if standards_of(hull).classed else calendar.start_of(calendar.day(min(steps)))
    return Stay(layup.workshop, start, max(steps) + cure, calendar.zone)


class ClimateLog:
    """The readings around some stays, fetched with one query for each workshop."""

    def __init__(self, tx: ReadTransaction, stays: Collection[Stay]) -> None:
        self._rows: dict[str, list[Any]] = {}
        at = col(ClimateReading.read_at)
        for workshop in {stay.workshop for stay in stays}:
            own = [stay for stay in stays if stay.workshop == workshop]
            stretch = at.between(min(stay.start for stay in own) - MARGIN, max(stay.end for stay in own) + MARGIN)
            readings = sa.select(
                at, col(ClimateReading.temperature_c), col(ClimateReading.humidity_pct), col(ClimateReading.key)
            )
            self._rows[workshop] = tx.rows(
                readings.where(col(ClimateReading.workshop) == workshop, stretch).order_by(at)
            )

    def around(self, stay: Stay) -> tuple[list[Sample], list[Sample]]:
        """Temperatures and humidities, in order of time."""
        rows = self._rows[stay.workshop]
        first = bisect_left(rows, stay.start - MARGIN, key=lambda row: row[0])
        near = rows[first : bisect_right(rows, stay.end + MARGIN, key=lambda row: row[0])]
        return list(_samples(near, 1)), list(_samples(near, 2))


def _samples(rows: Sequence[Any], column: int) -> Iterator[Sample]:
    return (Sample(row[0], row[column], row[3]) for row in rows if row[column] is not None)


class DayOfClimate(NamedTuple):
    day: date
    readings: int
    temperature: Limits
    humidity: Limits


def days_of(tx: ReadTransaction, stay: Stay) -> list[DayOfClimate]:
    """The lowest and highest reading of each day, within the stay."""
    temperatures, humidities = map(stay.during, ClimateLog(tx, [stay]).around(stay))
    days = []
    for day in sorted({stay.day(sample.at) for sample in (*temperatures, *humidities)}):
        own = [[each.value for each in samples if stay.day(each.at) == day] for samples in (temperatures, humidities)]
        ranges = (Limits(min(values, default=None), max(values, default=None)) for values in own)
        days.append(DayOfClimate(day, max(map(len, own)), *ranges))
    return days


class Offer(NamedTuple):
    lot: str
    material: Material
    warning: LotWarning | None

    @property
    def hardener(self) -> Limits:
        return Limits(self.material.hardener_min_pct, self.material.hardener_max_pct)


def laminated_types(tx: ReadTransaction) -> list[HullType]:
    return [design for design in tx.every(HullType).values() if design.process == LAMINATED]


def waiting_for(tx: ReadTransaction, *judges: str) -> list[HullState]:
    """The latest laminated hulls in the yard for which one of these judges lacks evidence."""
    gaps = sa.exists().where(
        col(Finding.subject) == col(HullState.key),
        col(Finding.judge).in_(judges),
        col(Finding.verdict) == MISSING.value,
    )
    in_the_yard = col(HullState.status).in_([Status.INCOMPLETE.value, Status.HELD.value])
    laminated = col(HullState.type).in_([design.key for design in laminated_types(tx)])
    newest = [col(HullState.built_at).desc(), col(HullState.key).desc()]
    return tx.find(HullState, laminated, in_the_yard, gaps, order_by=newest, limit=_MOST_HULLS)


def latest_layup(tx: ReadTransaction) -> Layup | None:
    finished = col(Layup.finished_at)
    return next(iter(tx.find(Layup, finished.is_not(None), order_by=[finished.desc()], limit=1)), None)


def workshops(tx: ReadTransaction) -> list[str]:
    """The workshops in the latest readings of the climate log."""
    latest = sa.select(col(ClimateReading.workshop)).order_by(col(ClimateReading.read_at).desc()).limit(_LOOK_BACK)
    return sorted(set(tx.scalars(latest)))


def offers(tx: ReadTransaction, day: date, standards: Standards) -> dict[str, list[Offer]]:
    """The latest lots for each place in a lay-up, with what would fail in a hull that took them on that day."""
    materials = {key: row for key, row in tx.every(Material).items() if row.kind in FITS[""]}
    lots = tx.find(Lot, col(Lot.material).in_(materials), order_by=[col(Lot.received_on).desc()], limit=_MOST_LOTS)
    warnings = lot_warnings(tx, lots, day, standards)
    every = [Offer(lot.key, materials[lot.material], warnings[lot.key]) for lot in lots]
    return {role: [offer for offer in every if offer.material.kind in kinds] for role, kinds in FITS.items()}


def usual_in(tx: ReadTransaction, workshop: str | None, kinds: Collection[str]) -> str:
    """A workshop's usual instruments of these kinds, as a form holds them."""
    row = tx.get(Workshop, workshop)
    names = (row.usual_instruments or ()) if row else ()
    return "; ".join(name for name in names if tx.every(Instrument)[name].kind in kinds)
