"""A request's query: filters, and paging that neither skips nor repeats a row while others write."""

import base64
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

import sqlalchemy as sa
from flask import Response, request

from qms.core.errors import Problem, Refused
from qms.core.text import _, joined
from qms.rows import Row, table_of
from qms.storage.kinds import Kind
from qms.storage.values import Day, Invalid, Prose, Value, Whole
from web.common.context import reading
from web.common.wire import answer

USUAL_LIMIT, MOST_LIMIT = 100, 1000
PAGING: dict[str, Value] = {"limit": Whole(Decimal(1), Decimal(MOST_LIMIT)), "after": Prose()}


def query(known: Mapping[str, Value]) -> dict[str, Any]:
    """Read the query string, and refuse unknown names.

    Otherwise a mistyped filter would return everything, and a mistyped `dry_run` would store data.
    """
    found, problems = {}, []
    for name, given in request.args.lists():
        try:
            if name not in known:
                raise Invalid(_("This is not one of: {names}", names=joined(known)) if known else _("This is unknown"))
            found[name] = known[name].read(given[0], reading().calendar)
            if found[name] is None or len(given) > 1:
                raise Invalid(_("This needs exactly one value"))
        except Invalid as invalid:
            problems.append(Problem(invalid.message, name, "query"))
    if problems:
        raise Refused(problems)
    return found


@dataclass(frozen=True)
class Collection:
    """A table that is listed. `equal` names the columns that it is filtered by, and `when` the one that dates it."""

    model: type[Row]
    equal: Mapping[str, Value] = field(default_factory=dict)
    when: str = ""

    @property
    def parameters(self) -> dict[str, Value]:
        period = {"from": Day(future=True), "to": Day(future=True)} if self.when else {}
        changed = {"since_entry": Whole()} if "entry" in table_of(self.model).c else {}
        return {**self.equal, **period, **changed, **PAGING}

    def page(self, show: Callable[[Any], object]) -> Response:
        asked, order = query(self.parameters), list(table_of(self.model).primary_key.columns)
        limit, after = asked.pop("limit", USUAL_LIMIT), asked.pop("after", None)
        where = [self._condition(name, value) for name, value in asked.items()]
        if after is not None:
            where.append(sa.tuple_(*order) > sa.tuple_(*map(sa.literal, _position(after, len(order)))))
        rows, following = reading().find(self.model, *where, order_by=order, limit=limit + 1), None
        if len(rows) > limit:
            last = json.dumps([getattr(rows[limit - 1], column.name) for column in order])
            cursor = base64.urlsafe_b64encode(last.encode()).decode()
            following = f"{request.script_root}{request.path}?{urlencode(request.args.to_dict() | {'after': cursor})}"
        return answer({"items": [show(row) for row in rows[:limit]], "next": following})

    def _condition(self, name: str, value: Any) -> Any:
        columns = table_of(self.model).c
        if name == "since_entry":
            return columns.entry > value
        if not self.when or name not in ("from", "to"):
            return columns[name] == value
        column, day = columns[self.when], value + timedelta(days=name == "to")
        bound = day if isinstance(column.type, sa.Date) else reading().calendar.start_of(day)
        return column >= bound if name == "from" else column < bound


def collection_of(kind: Kind) -> Collection:
    plain = [spec for spec in kind.specs.values() if spec.value.widget in ("text", "choice", "flag")]
    return Collection(kind.model, {spec.name: spec.value for spec in plain if not spec.family}, kind.when)


def _position(cursor: str, length: int) -> list[str]:
    try:
        parts = json.loads(base64.urlsafe_b64decode(cursor))
        if isinstance(parts, list) and len(parts) == length and b"\0" not in "".join(parts).encode():
            return parts
    except (ValueError, TypeError, RecursionError):
        pass
    raise Refused([Problem(_("Take this from the link called next"), "after", "query")])
