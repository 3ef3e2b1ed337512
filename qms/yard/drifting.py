"""The values that are drifting at a mould's latest hull. The day's work asks often, so an answer is kept while true."""

from datetime import date
from typing import NamedTuple
from weakref import WeakKeyDictionary

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.designs import Mould
from qms.records.hulls import Moulding
from qms.records.recipes import Recipe
from qms.records.settings import AdoptedRulebook
from qms.rules.moulding import Band
from qms.rules.spc import Signal
from qms.yard.process import WINDOW, series_of
from qms.yard.reader import Reader


class Drift(NamedTuple):
    band: Band
    signal: Signal
    day: date


_ENTRIES = (
    sa.select(col(Moulding.entry))
    .join_from(HullState, Moulding, col(Moulding.key) == col(HullState.key))
    .where(col(HullState.series) == sa.bindparam("mould"))
    .order_by(col(HullState.built_at).desc(), col(HullState.key).desc())
    .limit(WINDOW)
)
_kept: WeakKeyDictionary[sa.Engine, dict[str, tuple[list[int], list[Drift]]]] = WeakKeyDictionary()


def drifts(book: Reader, mould: Mould, recipe: Recipe) -> list[Drift]:
    """`recipe` is today's. An answer stands until one of the ledger entries behind it is superseded."""
    behind = [entry for (entry,) in book.rows(_ENTRIES, mould=mould.key)]
    behind += [recipe.entry, book.settings.entry, *(row.entry for row in book.every(AdoptedRulebook).values())]
    kept = _kept.setdefault(book.connection.engine, {})
    then, found = kept.get(mould.key, ([], []))
    if then != behind:
        series = series_of(book, mould, recipe)
        found = [Drift(each.band, signal, each.hulls[-1].built_on) for each in series if (signal := each.drift)]
        kept[mould.key] = behind, found
    return found
