"""Filters, sorts and pages a table by the request's query."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import sqlalchemy as sa
from flask import request

from qms.core.codes import fold, natural
from qms.core.errors import Refused
from qms.core.text import _
from qms.register.search import containing
from qms.rows import Row, table_of
from qms.storage.fields import Spec
from qms.storage.read import CHUNK
from qms.storage.values import Day, Invalid, Value
from web.common.context import reading
from web.common.controls import Control, control
from web.common.forms import Form

PAGE_SIZE = 50
_PAGES_COUNTED, _LAST_PAGE = 40, 1_000_000


@dataclass
class Listing:
    columns: Sequence[Spec]
    rows: list[Any]
    total: int
    page: int
    sort: str
    filters: list[Control]
    dated: bool
    form: Form
    more: bool
    """True if there are more rows than `total`. Counting stops early, to keep lists quick in a large yard."""

    @property
    def pages(self) -> int:
        return max(1, -(-self.total // PAGE_SIZE))

    @property
    def filtered(self) -> bool:
        return any(value for name, value in request.args.items() if name not in ("page", "sort"))


def listing(
    model: type[Row], columns: Sequence[Spec], *where: Any, sort: str, when: str = "", others: Sequence[Spec] = ()
) -> Listing:
    """`sort` is the default order, with a leading minus for descending. The query may also filter on `others`."""
    tx, table, form = reading(), table_of(model), Form.of_query()
    conditions = [*where, *_equal(table, [*columns, *others]), *(_period(table.c[when]) if when else ())]
    if text := form["q"].strip():
        worded = [table.c[spec.name] for spec in columns if spec.value.widget in ("text", "prose")]
        conditions.append(containing(tx, worded, text))
    sortable = {spec.name: spec for spec in columns if spec.value.widget not in ("many", "data")}
    sort = form["sort"] if form["sort"].removeprefix("-") in sortable else sort
    name = sort.removeprefix("-")
    numeric = name in sortable and sortable[name].value.widget == "number"
    # Break ties by the length of the code, so that S-9 comes before S-10.
    ties = [
        each for column in table.primary_key.columns for each in (sa.func.length(sa.cast(column, sa.String)), column)
    ]
    order = [sa.cast(table.c[name], sa.Float) if numeric else table.c[name], *ties]
    filters = [
        replace(made, required=False, help=None)
        for spec in columns
        if spec.refers != "attachments" and (made := control(spec, form)).widget == "choice" and not made.several
    ]
    page = min(max(request.args.get("page", 1, int), 1), _LAST_PAGE)
    most = (page - 1 + _PAGES_COUNTED) * PAGE_SIZE
    counted = sa.select(table.c.key if text else sa.literal(1)).select_from(table).where(*conditions).limit(most + 1)
    if text:
        # A substring search cannot use an index. Keep the matching keys, so that the table is not scanned twice.
        total = len(keys := tx.scalars(counted))
        conditions = [table.c.key.in_(keys)] if total <= min(most, CHUNK) else conditions
    else:
        total = tx.scalar(sa.select(sa.func.count()).select_from(counted.subquery()))
    found = Listing(columns, [], min(total, most), 1, sort, filters, bool(when), form, more=total > most)
    found.page = min(page, found.pages)
    if name == "key" or (name in sortable and sortable[name].value.widget == "text"):
        found.rows = _by_code(model, name, conditions, sort.startswith("-"), (found.page - 1) * PAGE_SIZE)
        return found
    ordered = [each.desc() if sort.startswith("-") else each for each in order]
    if table.c[name].nullable:
        # Sort NULL lowest, as SQLite does. PostgreSQL would put it above the newest.
        ordered[0] = ordered[0].nulls_last() if sort.startswith("-") else ordered[0].nulls_first()
    found.rows = tx.find(model, *conditions, order_by=ordered, limit=PAGE_SIZE, offset=(found.page - 1) * PAGE_SIZE)
    return found


def _by_code(model: type[Row], name: str, conditions: list[Any], descending: bool, start: int) -> list[Any]:
    """Return one page in the natural order of codes. The databases cannot sort this way, so Python does."""
    table = table_of(model)
    codes = reading().rows(sa.select(table.c[name], table.c.key).where(*conditions))
    codes.sort(key=lambda row: (natural(fold(row[0] or "")), natural(row[1])), reverse=descending)
    return list(reading().by_key(model, (key for _code, key in codes[start : start + PAGE_SIZE])).values())


def asked(name: str, value: Value) -> Any:
    """A value from the query, or `None`."""
    try:
        return value.read(request.args.get(name, ""), reading().calendar)
    except Invalid as error:
        raise Refused(error.message) from None


def period() -> tuple[date, date]:
    """The days that the query's `from` and `to` ask for: by default the year up to today."""
    last = asked("to", Day(future=True)) or reading().calendar.today
    first = asked("from", Day(future=True)) or last - timedelta(days=364)
    if last < first:
        raise Refused(_("The period cannot end before it starts"))
    return first, last


def _equal(table: sa.Table, specs: Sequence[Spec]) -> list[Any]:
    plain = [spec for spec in specs if spec.value.widget in ("text", "choice", "flag") and not spec.family]
    return [table.c[spec.name] == value for spec in plain if (value := asked(spec.name, spec.value)) is not None]


def _period(column: sa.Column[Any]) -> list[Any]:
    first, last = asked("from", Day(future=True)), asked("to", Day(future=True))
    bound: Any = (lambda day: day) if isinstance(column.type, sa.Date) else reading().calendar.start_of
    return ([column >= bound(first)] if first else []) + ([column < bound(last + timedelta(days=1))] if last else [])
