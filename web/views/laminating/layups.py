"""The laminator's screen: start a hull, and fill in its lay-up step by step."""

from typing import Any

from flask import Blueprint, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.checks import NO_LIMITS, Limits
from qms.core.errors import NotFound, Refused
from qms.core.roles import STAFF
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.gate.assessment import assess_hulls
from qms.register.hulls import Hull
from qms.register.materials import GELCOAT, RESIN
from qms.register.numbering import next_number
from qms.register.standards import situation, standards_of
from qms.register.state import series_of_type
from qms.register.types import HullType, Mould
from qms.rows import make_row
from qms.storage.declarations import LAMINATING
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_of
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.calibration.records import GAUGE, SCALE
from qms.subjects.laminating import services as proposals
from qms.subjects.laminating.records import Layup
from qms.subjects.laminating.rules.layup import gelcoat_range
from qms.subjects.laminating.services import asks_for_climate, days_of, stay_of
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form
from web.common.remedies import Remedies, link_to_page, links_to_materials, remedies_for
from web.common.slots import entry_form, panel, tool

pages = Blueprint("layups", __name__)
entry_form("layups", "layups.start")
tool(LAMINATING, _("Lay up a hull"), "layups.start", _("The laminator's screen, from gelcoat to inspection."))
KIND, HULLS = kind_of(Layup), kind_of(Hull)
_SPARE_LOTS = 4


def laminated_hull(key: str) -> HullState:
    state = reading().get_or_raise(HullState, key)
    if state.process != LAMINATED:
        raise NotFound(_("{hull} is not a laminated hull", hull=key))
    return state


@pages.route("/layup", methods=["GET", "POST"])
@allow(STAFF)
def start() -> ResponseReturnValue:
    if number := request.args.get("hull", "").strip():
        return redirect(url_for(".fill", key=laminated_hull(number).key))
    tx = reading()
    types = [design.key for design in proposals.laminated_types(tx)]
    moulds = [row for row in tx.every(Mould).values() if row.type in types and not row.retired]
    # A type without a mould is built one-off.
    places = [(row.key, row.type) for row in moulds] + [("", t) for t in types if all(row.type != t for row in moulds)]
    asked = (request.args.get("mould", ""), request.args.get("type", ""))
    place = asked if asked in places else places[0] if len(places) == 1 else None
    form = Form(
        place and {"hull": next_number(tx, place[0] or series_of_type(tx, place[1])), "built_on": tx.calendar.today}
    )

    def save(tx: WriteTransaction) -> str:
        if place is None:
            raise Refused(_("Pick the mould first"))
        cells = form.cells(HULLS) | {"mould": place[0], "type": place[1]}
        return url_for(".fill", key=tx.enter([Draft(HULLS, cells, new=True)]).keys[0])

    return form.submit(save) or form.page(
        "laminating/start.html",
        places=places,
        place=place,
        waiting=proposals.waiting_for(reading(), "layup", "climate"),
        controls=[control(HULLS.specs[name], form) for name in ("hull", "built_on")],
    )


@pages.route("/hulls/<code:key>/layup", methods=["GET", "POST"])
@allow(STAFF)
def fill(key: str) -> ResponseReturnValue:
    state, record = laminated_hull(key), reading().get(Layup, key)
    latest = proposals.latest_layup(reading()) or make_row(Layup)
    form = Form(
        {
            "method": latest.method,
            "workshop": latest.workshop,
            "laminator": g.account.name,
            "instruments": _usual_instruments(reading(), record, latest),
        }
    )

    def save(tx: WriteTransaction) -> str:
        tx.enter([Draft(KIND, form.cells(KIND) | {"hull": key})])
        return url_for(".fill", key=key, saved=1)

    if done := form.submit(save):
        return done
    tx = reading()
    stored = KIND.cells(record, tx.calendar.zone) if record else {}
    filled = [*stored, *(column for column, value in form.values.items() if value)]
    further = max((int(n) for spec in KIND.families for column in filled if (n := spec.member(column))), default=1)
    controls = {
        name: control(spec, form)
        for name, spec in KIND.specs.items()
        if not (spec.family or spec.name.endswith("_lot"))
    }
    controls["workshop"].options = [(name, name) for name in proposals.workshops(tx)]
    standards, design = standards_of(state), tx.every(HullType)[state.type]
    gelcoat = Limits(design.gelcoat_min_mm, design.gelcoat_max_mm) if standards.own else Limits()
    limits = {"hardener_pct": Limits(), "gelcoat_hardener_pct": Limits()}
    if standards.classed:
        gelcoat = gelcoat.within(gelcoat_range(tx.rules("layup.gelcoat", state.built_on)))
        limits["overlap_mm"] = Limits(tx.rules("layup.overlap", state.built_on)["min_mm"])
    if gelcoat != NO_LIMITS:
        limits |= dict.fromkeys(("gelcoat_min_mm", "gelcoat_max_mm"), gelcoat)
    tags, climate = situation(tx, {"hull": key}), asks_for_climate(tx, state)
    optional = KIND.relevance.folded(tags) | (set() if climate else {"workshop", "finished_at"})
    return form.page(
        "laminating/layup.html",
        hull=state,
        record=record,
        stored=stored,
        specs=KIND.specs,
        controls=controls,
        limits=limits,
        optional=[name for name in KIND.specs if name in optional - limits.keys()],
        left_out=KIND.relevance.left_out(tags),
        offers=proposals.offers(tx, tx.calendar.today, standards),
        further=range(2, min(further + _SPARE_LOTS, 99) + 1),
        further_used=further,
        yard_time=tx.now.astimezone(tx.calendar.zone).strftime("%Y-%m-%dT%H:%M:%S"),
        saved=assess_hulls(tx, [key])[key] if "saved" in request.args and not form.sent else None,
        **_climate(state, record),
    )


def _usual_instruments(tx: ReadTransaction, record: Layup | None, latest: Layup) -> str:
    return (
        "" if record and record.instruments else proposals.usual_in(tx, (record or latest).workshop, (*SCALE, *GAUGE))
    )


def _climate(state: HullState, record: Layup | None) -> dict[str, Any]:
    stay = stay_of(reading(), record, state) if record and asks_for_climate(reading(), state) else None
    return {"stay": stay, "days": days_of(reading(), stay) if stay else []}


@panel("hulls", 20, shows=("layups",))
def own_layup(hull: HullState) -> str | None:
    if hull.process != LAMINATED:
        return None
    record = reading().get(Layup, hull.key)
    return render_template("laminating/layup_panel.html", hull=hull, record=record, kind=KIND, **_climate(hull, record))


@remedies_for("layup")
def _remedies(hull: HullState, finding: Finding) -> Remedies:
    yield link_to_page(_("Go on with the lay-up"), "layups.fill", key=hull.key)
    if finding.rule in ("layup.hardener", "layup.gelcoat-toughness"):
        yield from links_to_materials(hull, RESIN, GELCOAT)
