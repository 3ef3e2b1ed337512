"""Control charts, and the charts of yield and causes."""

from flask import Blueprint, render_template, request

from qms.core.roles import REVIEWERS
from qms.core.scales import Scale
from qms.core.spc import ENOUGH
from qms.core.standards import ROTOMOULDED
from qms.core.text import _
from qms.register.types import HullType, Mould
from qms.reports.trends import first_pass_yield, pareto
from qms.storage.declarations import QUALITY
from qms.storage.values import Day
from qms.subjects.moulding.control_charts import WINDOW, recipes_of, series_of
from qms.subjects.moulding.recipes import recipe_on
from qms.subjects.moulding.records import Recipe
from web.common.access import allow
from web.common.charts import chart_point, polyline, series_points
from web.common.context import reading
from web.common.controls import Control
from web.common.forms import Form
from web.common.listing import asked, period
from web.common.slots import tool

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
    tx = reading()
    moulds = [mould for mould in tx.every(Mould).values() if tx.every(HullType)[mould.type].process == ROTOMOULDED]
    mould = next((each for each in moulds if each.key == request.args.get("mould")), moulds[0] if moulds else None)
    if mould is None or not (recipes := recipes_of(tx, mould)):
        return render_template("moulding/control.html", moulds=moulds, mould=mould, recipe=None)
    first, last = asked("from", Day(future=True)), asked("to", Day(future=True))
    chosen: Recipe | None = next((each for each in recipes if each.key == request.args.get("recipe")), None)
    recipe = chosen or recipe_on(tx, mould.type, last or tx.calendar.today) or recipes[0]
    most = _MOST_POINTS if first else WINDOW
    return render_template(
        "moulding/control.html",
        moulds=moulds,
        mould=mould,
        recipe=recipe,
        recipes=Control("recipe", _("Recipe"), "choice", options=[(each.key, each.key) for each in recipes]),
        form=Form({"recipe": recipe.key, "from": first, "to": last}),
        found=series_of(tx, mould, recipe, first, last, most),
        most=most,
        enough=ENOUGH,
    )


@pages.get("/trends")
@allow(REVIEWERS)
def trends() -> str:
    tx, (first, last) = reading(), period()
    form = Form({"from": first, "to": last})
    return render_template(
        "moulding/trends.html", form=form, months=first_pass_yield(tx, first, last), pareto=pareto(tx, first, last)
    )
