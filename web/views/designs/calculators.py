"""A page for each calculator. The inputs are in the URL, so that a calculation can be bookmarked or shared."""

from functools import partial

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from qms.core.calculating import Input, calculators
from qms.core.errors import NotFound, Refused
from qms.core.roles import EVERYONE
from qms.core.standards import SURVEYED
from qms.core.text import _
from qms.storage.declarations import DESIGNS
from web.common.access import allow
from web.common.context import reading
from web.common.controls import Control
from web.common.forms import Form
from web.common.slots import tool

pages = Blueprint("calculators", __name__)
tool(
    DESIGNS,
    _("Calculators"),
    "calculators.index",
    _("Thickness, test weights and speeds, with the working shown."),
    [SURVEYED],
)


def _control(each: Input) -> Control:
    widget, options = "choice" if each.choices else "number", dict[str, object](each.choices or {})
    return Control(each.name, each.label, widget, each.unit, not each.optional, each.help, list(options.items()))


@pages.get("/calculators")
@allow(EVERYONE)
def index() -> str:
    return render_template("designs/calculators_index.html", calculators=calculators().values())


@pages.get("/calculators/<name>")
@allow(EVERYONE)
def show(name: str) -> ResponseReturnValue:
    calculator, tx, form, working = calculators().get(name), reading(), Form(request.args.to_dict()), None
    if calculator is None:
        raise NotFound(_("There is no calculator called “{name}”", name=name))
    if request.args:
        try:
            working = calculator.from_text(partial(tx.rules, day=tx.calendar.today), request.args)
        except Refused as error:
            form.problems += error.problems
    controls = [_control(each) for each in calculator.inputs]
    return form.page("designs/calculators_show.html", calculator=calculator, controls=controls, working=working)
