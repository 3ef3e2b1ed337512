"""Which records a page's Add menu offers: those that apply to its hull, type or material."""

from collections.abc import Iterable
from typing import Any

from qms.records.derived import HullState
from qms.records.kinds import as_dict, row_type
from qms.records.relevance import holds
from qms.yard.standards import situation
from web.context import actor, reading
from web.related import Related


def addable(groups: Iterable[Related], row: Any) -> list[Related]:
    """One for each kind. A record that is not offered can still be added from its kind's list."""
    named = {name: value for name, value in as_dict(row).items() if name in ("hull", "type", "material")}
    tags = situation(reading(), {"hull": row.key} if type(row) is row_type(HullState) else named)
    found: dict[str, Related] = {}
    for group in groups:
        if holds(group.kind.applies, tags) and group.kind.section and actor().may(group.kind.writers):
            found.setdefault(group.kind.name, group)
    return list(found.values())
