"""A reading of a workshop's thermometer and hygrometer, noted by hand."""

from functools import reduce

from flask import Blueprint, flash, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.checks import FAIL, Limits
from qms.core.errors import Refused
from qms.core.roles import STAFF
from qms.core.standards import CLASS
from qms.core.text import _
from qms.gate.recompute import recompute
from qms.register.standards import situation
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.calibration.records import CLIMATE_METER
from qms.subjects.laminating.records import ClimateReading, Layup
from qms.subjects.laminating.rules.climate import humidity_range
from qms.subjects.laminating.services import climate_limits, laminated_types, usual_in, workshops
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form
from web.common.links import local_path
from web.common.remedies import Remedies, link_to_add, link_to_page, remedies_for
from web.common.slots import entry_form

pages = Blueprint("climate", __name__)
entry_form("climate", "climate.note")
KIND = kind_of(ClimateReading)


@pages.route("/new/climate-reading", methods=["GET", "POST"])
@allow(STAFF)
def note() -> ResponseReturnValue:
    known = workshops(reading())
    workshop = request.args.get("workshop") or (known[0] if len(known) == 1 else "")
    form = Form({"workshop": workshop, "instruments": usual_in(reading(), workshop, CLIMATE_METER)})

    def save(tx: WriteTransaction) -> str:
        if not (form["temperature_c"].strip() or form["humidity_pct"].strip()):
            raise Refused(_("Type the temperature, the humidity or both"), "temperature_c")
        tx.enter([Draft(KIND, form.cells(KIND) | {"read_at": form.time_of_work("read_at", tx)}, new=True)])
        recompute(tx)
        if failed := sorted({change.subject for change in tx.verdict_changes if change.after == FAIL}):
            return url_for("hulls.show", key=failed[0]) if len(failed) == 1 else url_for("hulls.index", status="held")
        flash(str(_("{kind} saved.", kind=KIND.singular)))
        return local_path(request.args.get("next"), url_for("records.index", kind_name=KIND.name))

    if done := form.submit(save):
        return done
    tx = reading()
    controls = {name: control(KIND.specs[name], form) for name in ("workshop", "instruments")}
    controls["workshop"].options = [(name, name) for name in known]
    temperature = Limits(tx.rules("layup.temperature", tx.calendar.today)["min_c"])
    humidity = humidity_range(tx.rules("layup.humidity", tx.calendar.today), sprayed=False)
    if CLASS not in situation(tx):
        stated = [climate_limits(design) for design in laminated_types(tx)]
        temperature, humidity = (reduce(Limits.within, (each[end] for each in stated), Limits()) for end in (0, 1))
    return form.page(
        "laminating/reading.html",
        controls=controls,
        temperature=temperature,
        humidity=humidity,
    )


@remedies_for("climate")
def _remedies(hull: HullState, _finding: Finding) -> Remedies:
    layup = reading().get(Layup, hull.key)
    if layup and layup.workshop and (layup.gelcoat_at or layup.started_at):
        yield link_to_add("climate", workshop=layup.workshop)
        yield link_to_page(_("Read a logger's file"), "logger_upload.upload", workshop=layup.workshop)
    if not (layup and layup.workshop and layup.started_at and layup.finished_at):
        yield link_to_page(_("Go on with the lay-up"), "layups.fill", key=hull.key)
