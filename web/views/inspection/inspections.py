"""Inspection lots: their list, forming one, and each lot's page."""

import hashlib
from typing import Any

import sqlalchemy as sa
from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col

from qms.core.errors import Problem, Refused
from qms.core.roles import EVERYONE, QA
from qms.core.text import _
from qms.gate.records.nonconformities import Nonconformity
from qms.register.materials import Lot
from qms.register.types import HullType
from qms.storage.declarations import QUALITY
from qms.storage.derived import HullState
from qms.storage.history import history
from qms.storage.kinds import kind_of
from qms.storage.values import Day, Invalid, Value, Whole
from qms.storage.write import WriteTransaction
from qms.subjects.inspection import services
from qms.subjects.inspection.progress import SUBJECT, members_of, plans_in_words, progress_of, progress_of_lots
from qms.subjects.inspection.records import InspectionLot, InspectionScheme
from qms.subjects.inspection.schemes import VERIFIED_BY_PRODUCT, Scheme
from qms.subjects.inspection.services import freeable
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.display import button, may
from web.common.forms import Form
from web.common.links import subject_page
from web.common.listing import listing
from web.common.slots import panel, tool

pages = Blueprint("inspections", __name__)
subject_page(SUBJECT, "inspections.show")
tool(QUALITY, _("Lot inspection"), "inspections.index", _("Samples to ISO 2859-1: draws, verdicts and switching."))
KIND = kind_of(InspectionLot)


@pages.get("/inspections")
@allow(EVERYONE)
def index() -> str:
    tx = reading()
    found = listing(InspectionLot, KIND.listed_specs, sort="-formed_at", when="formed_at")
    products = {(row.type, row.material) for row in tx.every(InspectionScheme).values()}
    products |= {(row.key, None) for row in tx.every(HullType).values() if row.scheme == VERIFIED_BY_PRODUCT}
    products |= set(map(tuple, tx.rows(sa.select(col(InspectionLot.type), col(InspectionLot.material)).distinct())))
    schemes = sorted(("type", design) if design else ("material", material) for design, material in products)
    return render_template(
        "inspection/index.html", listing=found, schemes=schemes, lots=progress_of_lots(tx, found.rows)
    )


@pages.route("/new/inspection", methods=["GET", "POST"])
@allow(QA)
def new() -> ResponseReturnValue:
    """The query string chooses the lot, and the page shows its plan.

    The sample is drawn only when the form is posted.
    """
    tx, query, form = reading(), Form.of_query(), Form()
    scheme, hulls, size = None, list[str](), 0
    start, end, units = (_asked(query, *pair) for pair in (("from", Day(True)), ("to", Day(True)), ("units", Whole())))
    if code := query["delivery"].strip():
        if (delivery := tx.get(Lot, code)) is None:
            query.problems.append(Problem(_("Lot “{code}” is not on record", code=code), "delivery"))
        elif units is not None:
            scheme, size = Scheme(tx, "material", delivery.material), units
    elif query["type"] and not query.problems:
        scheme = Scheme(tx, "type", query["type"])
        hulls = services.candidates(tx, scheme.code, start, end, query["first"].strip(), query["last"].strip())
        size = len(hulls)
    seen = hashlib.sha256("\n".join(hulls).encode()).hexdigest()

    def save(tx: WriteTransaction) -> str:
        if scheme is None or form["seen"] != seen:
            raise Refused(_("The lot is no longer as it was shown. Look at it again"))
        lot = services.form_of_delivery(tx, code, size) if code else services.form_of_hulls(tx, scheme.code, hulls)
        return url_for(".show", key=lot.key)

    obstacles = list(scheme.obstacles()) if scheme else []
    words = plans_in_words(scheme.plans(size), not code) if scheme and size > 1 and not obstacles else []
    controls = {name: control(KIND.specs[name], query) for name in ("type", "delivery")}
    return form.submit(save) or form.page(
        "inspection/new.html",
        query=query,
        controls=controls,
        scheme=scheme,
        hulls=hulls,
        seen=seen,
        obstacles=obstacles,
        words=words,
        size=size,
    )


def _asked(query: Form, name: str, value: Value) -> Any:
    try:
        return value.read(query[name], reading().calendar)
    except Invalid as error:
        query.problems.append(Problem(error.message, name))
        return None


@pages.get("/inspections/<code:key>")
@allow(EVERYONE)
def show(key: str) -> str:
    tx = reading()
    progress, members = progress_of(tx, key), members_of(tx, key)
    cause = f"lots:{progress.lot.delivery}" if progress.lot.delivery else f"{SUBJECT}:{key}"
    return render_template(
        "inspection/show.html",
        progress=progress,
        lot=progress.lot,
        members=members,
        states=tx.by_key(HullState, members),
        awaited=[hull for hull in members if progress.awaited(hull)],
        freeable=freeable(tx, progress),
        nonconformities=tx.where_in(Nonconformity, "cause", [cause]),
        events=history(tx, KIND.name, [key]),
    )


@pages.route("/inspections/<code:key>/abandon", methods=["GET", "POST"])
@allow(QA)
def abandon(key: str) -> ResponseReturnValue:
    lot, form = reading().get_or_raise(InspectionLot, key), Form()

    def save(tx: WriteTransaction) -> str:
        services.abandon(tx, key, form["reason"])
        return url_for(".show", key=key)

    return form.submit(save) or form.page("inspection/abandon.html", lot=lot)


@panel(f"{SUBJECT}.actions")
def own_page(lot: InspectionLot) -> str:
    return button(url_for("inspections.show", key=lot.key), _("Sample and verdict"))


@panel("lots.actions", 70)
def sample_delivery(delivery: Lot) -> str | None:
    if not may(QA) or reading().where_in(InspectionLot, "delivery", [delivery.key]):
        return None
    return button(url_for("inspections.new", delivery=delivery.key), _("Inspect a sample"))


@panel("types.actions", 70)
def scheme_of_type(design: HullType) -> str:
    return button(url_for("inspection_schemes.show", field="type", code=design.key), _("Lot inspection"))
