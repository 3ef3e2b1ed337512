"""The records that name a record, for its page."""

from typing import Any, NamedTuple

import sqlalchemy as sa

from qms.records.fields import Spec
from qms.records.kinds import Kind
from qms.yard.references import fields_naming
from web.context import actor, reading
from web.slots import shown_by_panel

MOST = 10


class Related(NamedTuple):
    kind: Kind
    field: str
    columns: list[Spec]
    rows: list[Any]
    more: bool


def related(kind_name: str, key: str) -> list[Related]:
    found = []
    for kind, spec in fields_naming(kind_name):
        column = kind.table.c[spec.name]
        if (
            isinstance(column.type, sa.String)
            and actor().may(kind.readers)
            and not shown_by_panel(kind_name, kind.name)
        ):
            rows = reading().find(kind.model, column == key, order_by=[kind.table.c.entry.desc()], limit=MOST + 1)
            columns = [each for each in kind.listed_specs if each.name != spec.name]
            found.append(Related(kind, spec.name, columns, rows[:MOST], len(rows) > MOST))
    return found
