"""The welder's screen: log a weld, and see who is qualified to make it."""

from contextlib import suppress
from datetime import date
from typing import Any

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col

from qms.core.checks import FAIL, PASS, Check, measured
from qms.core.codes import fold
from qms.core.roles import STAFF
from qms.core.standards import WELDED, Standards
from qms.core.text import Text, _, joined
from qms.gate.evidence import findings_on
from qms.gate.holds import active_holds
from qms.register.materials import ROD, SHEET, Lot, Material
from qms.register.numbering import next_number
from qms.register.standards import standards_of
from qms.register.state import series_of_type
from qms.register.types import HullType, Mould
from qms.storage.codes import resolve_code
from qms.storage.declarations import WELDING
from qms.storage.derived import HullState, Status
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.storage.values import Invalid
from qms.storage.write import WriteTransaction
from qms.subjects.materials.lot_warnings import LotWarning, lot_warnings
from qms.subjects.welding.records import Procedure, Weld
from qms.subjects.welding.services import next_weld_number, ranges_of, welds_of
from qms.subjects.welding.welders import Roster, job_of, under
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form
from web.common.slots import entry_form, tool

pages = Blueprint("weld_log", __name__)
entry_form("welds", "weld_log.new")
tool(WELDING, _("Log a weld"), "weld_log.new", _("Shows who is qualified, and the procedure's ranges, as you type."))
KIND = kind_of(Weld)
_MOST_HULLS, _MOST_LOTS = 12, 300
_CONTROLS = ("weld", "procedure", "location", "structural", "instruments", "notes")


@pages.route("/new/weld", methods=["GET", "POST"])
@allow(STAFF)
def new() -> ResponseReturnValue:
    original = reading().get(Weld, request.args.get("replaces"))
    hull = reading().get(
        HullState, original.hull if original else resolve_code(reading(), "hulls", request.args.get("hull", ""))
    )
    if hull is None:
        return Form().page("welding/choose.html", hulls=_in_work(), typed=request.args.get("hull"), new_hull=new_hull())
    form = Form(_proposed(hull, original) if request.method == "GET" else None)

    def save(tx: WriteTransaction) -> str:
        cells = form.cells(KIND) | {"hull": hull.key, "welded_at": form.time_of_work("welded_at", tx)}
        return url_for(".new", hull=hull.key, saved=tx.enter([Draft(KIND, cells, new=True)]).keys[0])

    procedure = reading().get(Procedure, form["procedure"])
    standards = standards_of(hull)
    welders = {name: under(standards, checks) for name, checks in _welders(form, procedure).items()}
    warning = _why_not([check for check in welders.get(_typed(form, "welder"), []) if check.verdict is FAIL])
    if form.sent and "refresh" not in form.values:
        if warning and form["warned"] != warning.english:
            # Show the warning once. The next save goes through, unless the warning has changed.
            form.values["warned"] = warning.english
        elif done := form.submit(save):
            return done
    return form.page(
        "welding/log.html",
        hull=hull,
        saved=_verdict(request.args.get("saved")),
        ranges=ranges_of(procedure) if procedure else {},
        welders={name: _why_not([c for c in checks if c.verdict is not PASS]) for name, checks in welders.items()},
        names=list(Roster(reading()).certificates),
        warning=warning,
        too_thick_or_thin=_outside(form, procedure),
        lots={kind: _lots(kind, _day(form), standards) for kind in (SHEET, ROD)},
        specs=KIND.specs,
        controls={name: control(KIND.specs[name], form) for name in _CONTROLS},
    )


def _in_work() -> list[HullState]:
    unfinished = col(HullState.status).in_([Status.INCOMPLETE.value, Status.HELD.value])
    newest = [col(HullState.built_at).desc()]
    return reading().find(HullState, unfinished, col(HullState.process) == WELDED, order_by=newest, limit=_MOST_HULLS)


def new_hull() -> dict[str, Any]:
    tx = reading()
    welded = [key for key, design in tx.every(HullType).items() if design.process == WELDED]
    known = {"type": welded[0], "hull": next_number(tx, series_of_type(tx, welded[0]))} if len(welded) == 1 else {}
    return known | {"built_on": tx.calendar.today.isoformat()}


def _proposed(state: HullState, original: Weld | None) -> dict[str, Any]:
    """Return the form's initial values, such as the procedure and the lots.

    Never propose a measured value or a welder.
    """
    tx, hull = reading(), state.key
    last = next(reversed(welds_of(reading(), hull)), None)
    cells = {name: getattr(original or last, name, None) for name in ("procedure", "sheet_lot")}
    cells |= {"weld": next_weld_number(reading(), hull), "rod_lot": last and last.rod_lot}
    if len(procedures := tx.every(Procedure)) == 1:
        cells["procedure"] = next(iter(procedures))
    for name, kind in (("sheet_lot", SHEET), ("rod_lot", ROD)):
        lots = _lots(kind, tx.calendar.today, standards_of(state))
        lot = cells[name] or (next(iter(lots)) if len(lots) == 1 else None)
        cells[name] = None if (warning := lots.get(lot or "")) and warning.holds else lot
    if mould := tx.every(Mould).get(state.mould or ""):
        cells["instruments"] = "; ".join(mould.usual_instruments or ())
    if original:
        cells |= {"replaces": original.key, "location": original.location}
    return cells | request.args.to_dict()


def _typed(form: Form, name: str) -> Any:
    with suppress(Invalid):
        return KIND.specs[name].value.read(form[name], reading().calendar)
    return None


def _day(form: Form) -> date:
    with suppress(Invalid):
        typed = form.time_of_work("welded_at", reading())
        if moment := KIND.specs["welded_at"].value.read(typed, reading().calendar):
            return reading().calendar.day(moment)
    return reading().calendar.today


def _welders(form: Form, procedure: Procedure | None) -> dict[str, list[Check]]:
    """Return the checks that this weld would get with each welder on record, and with the typed welder."""
    if procedure is None or (form["welded_at"].strip() and _typed(form, "welded_at") is None):
        return {}
    roster, job = Roster(reading()), job_of(procedure, _typed(form, "thickness_mm"), _day(form))
    known = {fold(name): name for name in roster.certificates}
    names = filter(None, [*roster.certificates, _typed(form, "welder")])
    return {
        name: roster.checks(name if name in roster.certificates else known.get(fold(name), name), job, proposed=True)
        for name in names
    }


def _outside(form: Form, procedure: Procedure | None) -> Text | None:
    if procedure is None:
        return None
    part = measured(_("Thickness"), _typed(form, "thickness_mm"), ranges_of(procedure)["thickness_mm"], "mm")
    return part.sentence if part.verdict is FAIL else None


def _why_not(checks: list[Check]) -> Text | None:
    return joined((check.message for check in checks), "; ") if checks else None


def _lots(kind: str, day: date, standards: Standards) -> dict[str, LotWarning | None]:
    tx = reading()
    grades = [material.key for material in tx.every(Material).values() if material.kind == kind]
    lots = tx.find(Lot, col(Lot.material).in_(grades), order_by=[col(Lot.received_on).desc()], limit=_MOST_LOTS)
    return lot_warnings(tx, lots, day, standards)


def _verdict(number: str | None) -> dict[str, Any] | None:
    tx = reading()
    if (weld := tx.get(Weld, number)) is None:
        return None
    findings = findings_on(tx, [("welds", weld.key)]).get(("welds", weld.key), [])
    return {"weld": weld, "findings": findings, "holds": active_holds(tx, [weld.hull]).get(weld.hull, [])}
