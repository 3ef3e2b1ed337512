"""The first page of an empty yard, and the way from each step of setting it up to the next."""

from dataclasses import replace
from zoneinfo import available_timezones

from flask import Blueprint, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import Problem
from qms.core.roles import OFFICE
from qms.core.standards import LAMINATED, ROTOMOULDED, Standards
from qms.core.text import _
from qms.register.types import HullType
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.storage.settings import THE_YARD, Settings
from qms.storage.write import WriteTransaction
from web.common import first_steps
from web.common.access import allow
from web.common.context import actor, reading
from web.common.controls import control
from web.common.forms import Form
from web.views.welding.weld_log import new_hull

pages = Blueprint("start", __name__)

_SETTINGS, _TYPES = kind_of(Settings), kind_of(HullType)
_ASKED = ("name", "address", "timezone")


def first_page() -> ResponseReturnValue:
    """What the yard sees in place of the day's work until it has a hull."""
    if first_steps.first_type() is None and actor().may(OFFICE):
        return _yard_form(Form(_SETTINGS.cells(reading().settings, reading().calendar.zone)))
    return render_template("home/start_steps.html", path=first_steps.path())


@pages.post("/")
@allow(OFFICE)
def begin() -> ResponseReturnValue:
    form = Form(_SETTINGS.cells(reading().settings, reading().calendar.zone))
    standards = Standards(form.values.getlist("standards"))
    if not form["process"]:
        form.problems.append(Problem(_("Choose how the boats are made"), "process"))
    if not standards.chosen:
        form.problems.append(Problem(_("Choose what this type is built to"), "standards"))

    def save(tx: WriteTransaction) -> str:
        cells = {name: form[name] for name in _ASKED} | {"yard": THE_YARD}
        tx.enter([Draft(_SETTINGS, cells, reason="Setting up the yard")])
        built_to, onward = ";".join(sorted(standards)), first_steps.onward()
        return url_for("editing.new", kind_name="types", process=form["process"], standards=built_to, next=onward)

    return form.submit(save) or _yard_form(form)


@pages.get("/start")
@allow(OFFICE)
def onward() -> ResponseReturnValue:
    step, design = first_steps.path().current, first_steps.first_type()
    if design is None:
        return redirect(url_for("home.today"))
    if step:
        return redirect(step.url)
    if design.process in (ROTOMOULDED, LAMINATED):
        return redirect(url_for("log.hull" if design.process == ROTOMOULDED else "layups.start"))
    return redirect(url_for("editing.new", kind_name="hulls", then="weld", **new_hull()))


def _yard_form(form: Form) -> ResponseReturnValue:
    product = [
        replace(control(_TYPES.specs[name], form), required=True, help=None) for name in ("process", "standards")
    ]
    yard = [control(_SETTINGS.specs[name], form) for name in _ASKED]
    yard[-1].options = [(zone, zone) for zone in sorted(available_timezones()) if "/" in zone]
    return form.page("home/start_yard.html", yard=yard, product=product)
