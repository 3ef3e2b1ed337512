"""Control charts, and the charts of yield and causes."""

from flask import Blueprint, render_template, request

from qms.records.designs import ROTOMOULDED, HullType, Mould
from qms.records.recipes import Recipe
from qms.records.roles import REVIEWERS
from qms.records.sections import QUALITY
from qms.records.values import Day
from qms.rules.spc import ENOUGH
from qms.text import _
from qms.yard.process import WINDOW, recipes_of, series_of
from qms.yard.recipes import recipe_on
from qms.yard.trends import first_pass_yield, pareto
from web.access import allow
from web.context import reading
from web.controls import Control
from web.forms import Form
from web.listing import asked, period
from web.plotting import Scale, chart_point, polyline, series_points
from web.slots import tool

pages = Blueprint("charts", __name__)
pages.add_app_template_global(Scale)
pages.add_app_template_global(chart_point)
pages.add_app_template_global(polyline)
pages.add_app_template_global(series_points)
tool(
    QUALITY,
    _("Control charts"),
    "charts.control",
    _("Each mould's weights, temperatures and times, to see a drift early."),
)
tool(
    QUALITY,
    _("Yield and causes"),
    "charts.trends",
    _("First-pass yield by month, and where nonconformities come from."),
)
_MOST_POINTS = 500


@pages.get("/charts")
@allow(REVIEWERS)
def control() -> str:
    book = reading()
    moulds = [mould for mould in book.every(Mould).values() if book.every(HullType)[mould.type].process == ROTOMOULDED]
    mould = next((each for each in moulds if each.key == request.args.get("mould")), moulds[0] if moulds else None)
    if mould is None or not (recipes := recipes_of(book, mould)):
        return render_template("charts/control.html", moulds=moulds, mould=mould, recipe=None)
    first, last = asked("from", Day(future=True)), asked("to", Day(future=True))
    chosen: Recipe | None = next((each for each in recipes if each.key == request.args.get("recipe")), None)
    recipe = chosen or recipe_on(book, mould.type, last or book.calendar.today) or recipes[0]
    most = _MOST_POINTS if first else WINDOW
    return render_template(
        "charts/control.html",
        moulds=moulds,
        mould=mould,
        recipe=recipe,
        recipes=Control("recipe", _("Recipe"), "choice", options=[(each.key, each.key) for each in recipes]),
        form=Form({"recipe": recipe.key, "from": first, "to": last}),
        found=series_of(book, mould, recipe, first, last, most),
        most=most,
        enough=ENOUGH,
    )


@pages.get("/trends")
@allow(REVIEWERS)
def trends() -> str:
    book, (first, last) = reading(), period()
    form = Form({"from": first, "to": last})
    return render_template(
        "charts/trends.html", form=form, months=first_pass_yield(book, first, last), pareto=pareto(book, first, last)
    )
