"""A cut-up, entered and shown as a grid of points."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.choices import ZONES
from qms.core.codes import natural
from qms.core.errors import Refused
from qms.core.roles import EVERYONE, QA, STAFF
from qms.core.standards import ROTOMOULDED
from qms.core.text import _
from qms.gate.evidence import checks_on
from qms.register.types import HullType, Mould, approved_thickness
from qms.storage.declarations import PRODUCTION
from qms.storage.derived import Finding, HullState
from qms.storage.history import history
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.cutups.records import CutupPoint
from qms.subjects.cutups.rules import thinnest_allowed, zone_label
from qms.subjects.cutups.services import counts, cuts_of, cutup_candidates
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form, beside_cells
from web.common.links import subject_page
from web.common.remedies import Remedies, from_evidence, link_to_complete, remedies_for
from web.common.slots import entry_form, panel, tool

pages = Blueprint("cutups", __name__)
subject_page("cutups", "cutups.show")
entry_form("cutups", "cutups.new")
tool(PRODUCTION, _("Cut-ups"), "cutups.index", _("Each mould's count toward its next cut-up, and past results."))
KIND = kind_of(CutupPoint)
_PORES = {"pores:structural": True, "pores:elsewhere": False}


@pages.get("/cutups")
@allow(EVERYONE)
def index() -> str:
    tx = reading()
    return render_template(
        "cutups/index.html", moulds=[(count, cuts_of(tx, count.mould, latest=5)) for count in counts(tx)]
    )


@pages.route("/new/cutup", methods=["GET", "POST"])
@allow(STAFF)
def new() -> ResponseReturnValue:
    tx = reading()
    if not (number := request.args.get("hull", "").strip()):
        mould = request.args.get("mould", "")
        return render_template("cutups/choose.html", counts=counts(tx), mould=mould, hulls=cutup_candidates(tx, mould))
    state = tx.get_or_raise(HullState, number)
    stored = {f"{point.zone}:{point.point}": point for point in tx.where_in(CutupPoint, "hull", [number])}
    rule, limits = tx.rules("cutup.thickness", tx.calendar.today), _limits(state, tx.calendar.today)
    form = Form({"measured_on": tx.calendar.today})

    def save(tx: WriteTransaction) -> str:
        if not (drafts := list(_drafts(form, number))):
            raise Refused(_("Type or paste at least one point"))
        with beside_cells("thickness_mm", "pore_pct"):
            tx.enter(drafts)
        return url_for(".show", key=number)

    typed = [int(n) for name in (*form.values, *stored) if (n := name.partition(":")[2]).isdecimal() and len(n) < 4]
    return form.submit(save) or form.page(
        "cutups/grid.html",
        hull=state,
        zones=[(zone, zone_label(zone), *limits.get(zone, (None, None))) for zone in limits or ZONES],
        needed=int(rule["points"]),
        points=max([int(rule["points"]), *typed]),
        stored=stored,
        controls=[control(KIND.specs[name], form) for name in ("measured_on", "instruments")],
    )


def _limits(state: HullState, day: date) -> dict[str, tuple[Decimal, Decimal]]:
    """Return the lowest allowed mean and the lowest allowed single point, by zone."""
    rule, design = reading().rules("cutup.thickness", day), reading().get_or_raise(HullType, state.type)
    return {zone: (mm, thinnest_allowed(rule, mm)) for zone, mm in approved_thickness(design).items()}


def _drafts(form: Form, hull: str) -> Iterator[Draft]:
    shared = form.cells(KIND) | {"hull": hull}
    for name, typed in form.values.items():
        zone, _colon, point = name.partition(":")
        if typed.strip() and (zone in ZONES or name in _PORES):
            value = {"pore_pct": typed, "structural": _PORES[name]} if name in _PORES else {"thickness_mm": typed}
            yield Draft(KIND, shared | {"zone": zone, "point": point} | value, location=name)


@pages.get("/cutups/<code:key>")
@allow(EVERYONE)
def show(key: str) -> str:
    tx = reading()
    state = tx.get_or_raise(HullState, key)
    points = sorted(tx.where_in(CutupPoint, "hull", [key]), key=lambda point: natural(point.key))
    measured_on = max((point.measured_on for point in points), default=None)
    limits, zones = _limits(state, measured_on or tx.calendar.today), dict[str, list[CutupPoint]]()
    for point in points:
        zones.setdefault(point.zone, []).append(point)
    return render_template(
        "cutups/show.html",
        hull=state,
        zones=[(zone_label(zone), each, limits.get(zone)) for zone, each in zones.items()],
        measured_on=measured_on,
        checks=checks_on(tx, [("cutups", key)]),
        events=history(tx, KIND.name, (point.key for point in points)),
    )


@pages.route("/cutups/<code:key>/void", methods=["GET", "POST"])
@allow(QA)
def void(key: str) -> ResponseReturnValue:
    state, form = reading().get_or_raise(HullState, key), Form()

    def save(tx: WriteTransaction) -> str:
        tx.void(CutupPoint, [point.key for point in tx.where_in(CutupPoint, "hull", [key])], form["reason"])
        return url_for("hulls.show", key=key)

    return form.submit(save, confirm=True) or form.page("records/void.html", name=_("Cut-up of {hull}", hull=state.key))


@panel("moulds", 10, shows=("mouldings", "hulls"))
def count_toward_cutup(mould: Mould) -> str:
    count = next((count for count in counts(reading()) if count.mould == mould.key), None)
    moulds_hulls = reading().every(HullType)[mould.type].process == ROTOMOULDED
    return render_template(
        "cutups/mould_panel.html",
        moulds_hulls=moulds_hulls,
        mould=mould,
        count=count,
        cuts=cuts_of(reading(), mould.key),
    )


@panel("hulls", 30, shows=("cutups",))
def own_cutup(hull: HullState) -> str | None:
    return render_template("cutups/cut_hull_panel.html", hull=hull) if hull.cut_up else None


@remedies_for("cutup")
def _remedies(hull: HullState, finding: Finding) -> Remedies:
    yield from from_evidence(hull, finding)
    if finding.rule == "cutup.thickness":
        yield link_to_complete("types", hull.type)
