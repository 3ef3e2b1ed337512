"""What an empty yard must enter before its first hull, by the processes of its hull types."""

from typing import NamedTuple

from flask import render_template

from qms.records.designs import LAMINATED, ROTOMOULDED, WELDED
from qms.records.kinds import Kind, kinds
from web.context import reading
from web.navigation import processes

_NEEDED = {ROTOMOULDED: ("moulds", "recipes"), WELDED: ("procedures", "qualifications"), LAMINATED: ()}


class Step(NamedTuple):
    kind: Kind
    records: int
    optional: bool


def first_steps() -> str:
    used = processes()
    own = [name for process, names in _NEEDED.items() if process in used for name in names]
    # A laminated hull may be built one-off, without a mould.
    optional = ["moulds"] if LAMINATED in used and "moulds" not in own else []
    listed = [kinds()[name] for name in ("types", *optional, *own, "materials", "lots")]
    steps = [Step(kind, reading().count(kind.model), kind.name in optional) for kind in listed]
    following = next((step for step in steps if not step.records and not step.optional), None)
    return render_template("first_steps.html", steps=steps, following=following)
