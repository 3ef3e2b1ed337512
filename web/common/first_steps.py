"""The guided path from an empty yard to its first hull. Its steps follow the yard's first hull type."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from flask import request, url_for

from qms.core.standards import LAMINATED, ROTOMOULDED, WELDED
from qms.core.text import Text, _
from qms.register import materials as m
from qms.register.materials import Lot, Material
from qms.register.types import HullType, Mould
from qms.subjects.moulding.records import Recipe
from qms.subjects.welding.records import Procedure, Qualification
from web.common.context import reading

_MATERIALS: dict[str, list[tuple[Text, Text, Collection[str]]]] = {
    ROTOMOULDED: [(_("Powder"), _("Delivery of powder"), [m.POWDER])],
    WELDED: [(_("Sheet"), _("Delivery of sheet"), [m.SHEET]), (_("Welding rod"), _("Delivery of rod"), [m.ROD])],
    LAMINATED: [
        (_("Resin"), _("Delivery of resin"), [m.RESIN]),
        (_("Gelcoat"), _("Delivery of gelcoat"), [m.GELCOAT]),
        (_("Glass"), _("Delivery of glass"), m.GLASS),
    ],
}
_OPTIONAL = (m.ROD, m.GELCOAT)
"""A butt weld takes no rod, and a hull may be painted."""


class Step(NamedTuple):
    title: Text
    kind_name: str
    done: bool
    known: dict[str, Any]
    """The initial values for the step's form."""
    optional: str = ""
    """The name used in the query to skip this step, or `""` if it cannot be skipped."""

    @property
    def url(self) -> str:
        return url_for("editing.new", kind_name=self.kind_name, **self.known, next=onward())


class Path(NamedTuple):
    steps: list[Step]
    current: Step | None

    @property
    def skip_url(self) -> str | None:
        return onward(self.current.optional) if self.current and self.current.optional else None


def first_type() -> HullType | None:
    return min(reading().every(HullType).values(), key=lambda design: design.entry, default=None)


def onward(*also_skipped: str) -> str:
    """The address that leads to whichever step comes next."""
    return url_for("start.onward", skip=[*_skipped(), *also_skipped])


def path() -> Path:
    steps = [step for step in _steps() if step.optional not in _skipped()]
    return Path(steps, next((step for step in steps if not step.done), None))


def guided_path() -> Path | None:
    """Return the guided path if the current form was opened from it."""
    return path() if request.args.get("next", "").partition("?")[0] == url_for("start.onward") else None


def _skipped() -> list[str]:
    query = request.args.get("next", "").partition("?")[2]
    return [name for name in _OPTIONAL if name in request.args.getlist("skip") or f"skip={name}" in query.split("&")]


def _steps() -> Iterator[Step]:
    tx, design = reading(), first_type()
    yield Step(_("Hull type"), "types", design is not None, {})
    process = design.process if design else request.args.get("process", "")
    of_type = {"type": design.key} if design else {}
    if process == ROTOMOULDED:
        yield Step(_("Mould"), "moulds", bool(tx.every(Mould)), of_type)
    grades = []
    for title, delivery, material_kinds in _MATERIALS.get(process, ()):
        first = next(iter(material_kinds))
        keys = [row.key for row in tx.every(Material).values() if row.kind in material_kinds]
        grades.append((delivery, keys, first if first in _OPTIONAL else ""))
        yield Step(title, "materials", bool(keys), {"kind": first}, grades[-1][2])
    if process == ROTOMOULDED:
        yield Step(_("Recipe"), "recipes", bool(tx.every(Recipe)), of_type | {"valid_from": tx.calendar.today})
    if process == WELDED:
        procedures = list(tx.every(Procedure).values())
        yield Step(_("Welding procedure"), "procedures", bool(procedures), {})
        like = {"process": procedures[0].process} if procedures else {}
        yield Step(_("Welder's certificate"), "qualifications", bool(tx.every(Qualification)), like)
    for delivery, keys, optional in grades:
        known = {"material": keys[0]} if keys else {}
        yield Step(delivery, "lots", bool(tx.values_where_in(Lot, ["key"], "material", keys)), known, optional)
