"""The rules in force on a day, with their clauses, limits and readings."""

from collections.abc import Iterator, Mapping
from typing import Any

from flask import Blueprint, render_template

from qms.records.roles import REVIEWERS
from qms.records.sections import CERTIFICATION
from qms.records.values import Day
from qms.rules.standards import SURVEYED
from qms.text import _
from web.access import allow
from web.context import reading
from web.forms import Form
from web.listing import asked
from web.slots import tool

pages = Blueprint("rules", __name__)
tool(
    CERTIFICATION,
    _("Rules in force"),
    "rules.index",
    _("Each rule's clause and limits, and how it is read."),
    [SURVEYED],
)


def _figures(limits: Mapping[str, Any], within: str = "") -> Iterator[str]:
    """Single figures only. Whole tables stay in the rulebook."""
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
    return render_template("audits/rules.html", form=Form({"on": day}), rules=listed)
