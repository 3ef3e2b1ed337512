"""Each measured value of a mould's hulls in order of moulding, and the values that are drifting."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple
from weakref import WeakKeyDictionary

import sqlalchemy as sa
from sqlmodel import col

from qms.core import spc
from qms.core.spc import Signal
from qms.register.types import Mould
from qms.storage.derived import HullState
from qms.storage.kinds import kind_of
from qms.storage.read import ReadTransaction
from qms.storage.settings import AdoptedRulebook
from qms.subjects.moulding.recipes import bands_of
from qms.subjects.moulding.records import Moulding, Recipe, charges
from qms.subjects.moulding.rules import Band

WINDOW = 100
"""How many of the latest hulls a chart shows unless it is asked for a period."""


_ENTRIES = (
    sa.select(col(Moulding.entry))
    .join_from(HullState, Moulding, col(Moulding.key) == col(HullState.key))
    .where(col(HullState.series) == sa.bindparam("mould"))
    .order_by(col(HullState.built_at).desc(), col(HullState.key).desc())
    .limit(WINDOW)
)


@dataclass(frozen=True)
class Series:
    band: Band
    hulls: list[HullState]
    values: list[Decimal]

    @cached_property
    def floats(self) -> list[float]:
        return [float(value) for value in self.values]

    @cached_property
    def chart(self) -> spc.Chart | None:
        """`None` while there is too little data."""
        return spc.individuals(self.floats) if len(self.values) >= spc.ENOUGH else None

    @cached_property
    def signals(self) -> list[spc.Signal]:
        return list(spc.signals(self.floats, self.chart)) if self.chart else []

    @cached_property
    def drift(self) -> spc.Signal | None:
        """A pattern that the latest hull completes."""
        return next(spc.signals(self.floats, self.chart, len(self.values) - 1), None) if self.chart else None

    @property
    def capability(self) -> spc.Capability | None:
        low, high = (None if limit is None else float(limit) for limit in self.band.limits)
        return spc.capability(self.floats, self.chart, low, high) if self.chart else None


def recipes_of(tx: ReadTransaction, mould: Mould) -> list[Recipe]:
    """The recipes of the mould's type, oldest first."""
    return sorted((r for r in tx.every(Recipe).values() if r.type == mould.type), key=lambda r: r.valid_from)


def series_of(
    tx: ReadTransaction,
    mould: Mould,
    recipe: Recipe,
    first: date | None = None,
    last: date | None = None,
    most: int | None = WINDOW,
) -> list[Series]:
    """Powder weight, each temperature and each time. Empty when the mould made no hull by this recipe in the period."""
    ends = [later.valid_from for later in recipes_of(tx, mould) if later.valid_from > recipe.valid_from]
    ends += [last + timedelta(days=1)] if last else []
    start_of, built = tx.calendar.start_of, col(HullState.built_at)
    during = [
        built >= start_of(max(recipe.valid_from, first or recipe.valid_from)),
        *(built < start_of(end) for end in ends),
    ]
    newest = [built.desc(), col(HullState.key).desc()]
    hulls = tx.find(HullState, col(HullState.series) == mould.key, *during, order_by=newest, limit=most)[::-1]
    if not hulls:
        return []
    records = tx.by_key(Moulding, (hull.key for hull in hulls))
    logged = [(hull, records[hull.key]) for hull in hulls if hull.key in records]
    bands = bands_of(tx, recipe, hulls[-1].built_on)
    found = []
    for band in (*bands.powder, *bands.temperatures, *bands.times, *bands.cooling):
        read = _reader(band.column)
        known = [(hull, value) for hull, record in logged if (value := read(record)) is not None]
        found.append(Series(band, [hull for hull, _value in known], [value for _hull, value in known]))
    return found


def _reader(column: str) -> Callable[[Moulding], Decimal | None]:
    if point := kind_of(Moulding).specs["temperatures"].member(column):
        return lambda record: record.temperatures.get(point) if record.temperatures else None
    return _all_charges if column == "powder_kg" else attrgetter(column)


def _all_charges(record: Moulding) -> Decimal | None:
    total = Decimal()
    for _lot, kg in charges(record):
        if kg is None:
            return None
        total += kg
    return total


class Drift(NamedTuple):
    band: Band
    signal: Signal
    day: date


_kept: WeakKeyDictionary[sa.Engine, dict[str, tuple[list[int], list[Drift]]]] = WeakKeyDictionary()


def drifts(tx: ReadTransaction, mould: Mould, recipe: Recipe) -> list[Drift]:
    """`recipe` is today's recipe. The result is cached until one of the records behind it changes."""
    behind = [entry for (entry,) in tx.rows(_ENTRIES, mould=mould.key)]
    behind += [recipe.entry, tx.settings.entry, *(row.entry for row in tx.every(AdoptedRulebook).values())]
    kept = _kept.setdefault(tx.connection.engine, {})
    then, found = kept.get(mould.key, ([], []))
    if then != behind:
        series = series_of(tx, mould, recipe)
        found = [Drift(each.band, signal, each.hulls[-1].built_on) for each in series if (signal := each.drift)]
        kept[mould.key] = behind, found
    return found
