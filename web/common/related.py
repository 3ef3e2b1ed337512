"""The records that name a record, for its page and its Add menu."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import sqlalchemy as sa

from qms.register.standards import situation
from qms.rows import as_dict, row_type
from qms.storage.declarations import is_met
from qms.storage.derived import HullState
from qms.storage.fields import Spec
from qms.storage.kinds import Kind
from qms.storage.references import fields_naming
from web.common.context import actor, reading
from web.common.slots import shown_by_panel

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


def addable(groups: Iterable[Related], row: Any) -> list[Related]:
    """Return the groups to offer in the Add menu, one per kind.

    Other records can still be added from their kind's list.
    """
    named = {name: value for name, value in as_dict(row).items() if name in ("hull", "type", "material")}
    tags = situation(reading(), {"hull": row.key} if type(row) is row_type(HullState) else named)
    found: dict[str, Related] = {}
    for group in groups:
        if is_met(group.kind.applies, tags) and group.kind.section and actor().may(group.kind.writers):
            found.setdefault(group.kind.name, group)
    return list(found.values())
