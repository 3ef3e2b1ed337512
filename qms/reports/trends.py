"""First-pass yield, and where nonconformities come from."""

from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.text import _
from qms.gate.records.dispositions import CLERICAL, Disposition
from qms.gate.records.nonconformities import SOURCES, Hold, Nonconformity
from qms.register.materials import Lot
from qms.storage.derived import HullState
from qms.storage.read import ReadTransaction


class Month(NamedTuple):
    month: str
    built: int
    held: int

    @property
    def yield_pct(self) -> float:
        return 100 * (self.built - self.held) / self.built


class Share(NamedTuple):
    name: str
    number: int
    running_pct: float


def first_pass_yield(tx: ReadTransaction, first: date, last: date) -> list[Month]:
    """A hull passes first time if it was never held, or only for an entry error or for evidence that came late."""
    import pandas as pd

    start_of, built_on = tx.calendar.start_of, col(HullState.built_on)
    during = [col(HullState.built_at) >= start_of(first), col(HullState.built_at) < start_of(last + timedelta(days=1))]
    clerical = sa.select(col(Disposition.key)).where(col(Disposition.action).in_(CLERICAL))
    real = sa.select(col(Hold.hull)).where(col(Hold.lifted_by).is_(None) | col(Hold.lifted_by).not_in(clerical))

    held = sa.func.count(sa.case((col(HullState.key).in_(real), 1)))
    days = tx.rows(sa.select(built_on, sa.func.count(), held).where(*during).group_by(built_on))
    frame = pd.DataFrame([(f"{day:%Y-%m}", *counts) for day, *counts in days], columns=list(Month._fields))
    return [Month(*row) for row in frame.groupby("month", as_index=False).sum().itertuples(index=False)]


def pareto(tx: ReadTransaction, first: date, last: date) -> dict[str, list[Share]]:
    """Count the period's nonconformities by rule, mould and supplier.

    A nonconformity counts under each that it involves.
    """
    opened, start_of = col(Nonconformity.opened_at), tx.calendar.start_of
    during = [opened >= start_of(first), opened < start_of(last + timedelta(days=1))]
    found = tx.find(Nonconformity, *during)
    titles = {rule.id: str(rule.title) for rule in tx.rules.on(last)}
    rules = Counter(
        name
        for each in found
        for name in [titles.get(rule, rule) for rule in each.rules or ()]
        or [str(SOURCES.get(each.source or "", _("Other")))]
    )
    touched = sa.select(col(Hold.nonconformity), col(HullState.series)).join(
        HullState, col(HullState.key) == col(Hold.hull)
    )
    numbers = sa.select(col(Nonconformity.key)).where(*during)
    moulds = Counter(
        series for _number, series in tx.rows(touched.where(col(Hold.nonconformity).in_(numbers)).distinct())
    )
    of_lots = [each.subject for each in found if each.subject_kind == "lots"]
    lots = tx.by_key(Lot, of_lots)
    suppliers = Counter(lots[lot].supplier or str(_("Not recorded")) for lot in of_lots if lot in lots)
    return {"rule": _ranked(rules), "mould": _ranked(moulds), "supplier": _ranked(suppliers)}


def _ranked(counts: Counter[str]) -> list[Share]:
    import pandas as pd

    ranked = pd.Series(counts, dtype=int).sort_index().sort_values(ascending=False, kind="stable")
    running = 100 * ranked.cumsum() / ranked.sum()
    return [Share(name, counts[name], share) for name, share in zip(ranked.index, running, strict=True)]
