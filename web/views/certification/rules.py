"""The rules in force on a day, with their clauses, limits and readings."""

from collections.abc import Iterator, Mapping
from typing import Any

from flask import Blueprint, render_template

from qms.core.roles import REVIEWERS
from qms.core.standards import SURVEYED
from qms.core.text import _
from qms.storage.declarations import CERTIFICATION
from qms.storage.values import Day
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form
from web.common.listing import asked
from web.common.slots import tool

pages = Blueprint("rules", __name__)
tool(
    CERTIFICATION,
    _("Rules in force"),
    "rules.index",
    _("Each rule's clause and limits, and how it is read."),
    [SURVEYED],
)


def _figures(limits: Mapping[str, Any], within: str = "") -> Iterator[str]:
    """Yield the limits that are single values. Tables of limits are left out."""
    for name, value in limits.items():
        if isinstance(value, Mapping):
            yield from _figures(value, f"{within}{name}.")
        elif name != "clause" and not isinstance(value, list | bool):
            yield f"{within}{name} = {value}"


@pages.get("/rules")
@allow(REVIEWERS)
def index() -> str:
    day = asked("on", Day(future=True)) or reading().calendar.today
    rules = sorted(reading().rules.on(day), key=lambda rule: rule.id)
    listed = [(rule, list(_figures(rule.limits))) for rule in rules]
    return render_template("certification/rules.html", form=Form({"on": day}), rules=listed)
