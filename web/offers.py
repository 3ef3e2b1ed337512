"""Which records a page's Add menu offers: those that apply to the hull type's process and standards."""

from collections.abc import Callable, Iterable
from typing import Any

from qms.records.designs import ROTOMOULDED, WELDED, HullType
from qms.rules.calculators.open_craft import FIN, IRS
from qms.rules.designs import BKI
from web.context import actor, reading
from web.related import Related


def _under(*standards: str) -> Callable[[HullType], bool]:
    return lambda design: not set(standards).isdisjoint(design.standards or ())


_APPLIES: dict[str, Callable[[HullType], bool]] = {
    "recipes": lambda design: design.process == ROTOMOULDED,
    "moulds": lambda design: design.process != WELDED,
    "hulls": lambda design: design.process != ROTOMOULDED,
    "weld-tests": lambda design: design.process == WELDED,
    "stability-tests": _under(IRS, FIN),
    "lightweight-surveys": _under(IRS),
    "swamp-tests": _under(BKI, FIN),
    "sea-trials": _under(BKI, IRS),
    "tank-tests": lambda design: bool(design.air_tanks) or _under(BKI, FIN)(design),
    "marking-checks": lambda design: bool(design.duty) or _under(BKI, IRS)(design),
}


def addable(groups: Iterable[Related], row: Any) -> list[Related]:
    """One for each kind. A record that is not offered can still be added from its kind's list."""
    design = reading().every(HullType).get(getattr(row, "type", None) or "")
    found: dict[str, Related] = {}
    for group in groups:
        applies = design is None or group.kind.name not in _APPLIES or _APPLIES[group.kind.name](design)
        if applies and group.kind.section and actor().may(group.kind.writers):
            found.setdefault(group.kind.name, group)
    return list(found.values())
