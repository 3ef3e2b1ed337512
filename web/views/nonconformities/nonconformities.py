"""The list of nonconformities, and the page of each. They replace the generic record list and page for this kind."""

from typing import Any

from flask import Blueprint, flash, render_template, request
from flask.typing import ResponseReturnValue
from sqlmodel import col

from qms.core.errors import Refused
from qms.core.roles import EVERYONE, QA
from qms.core.text import _
from qms.gate import nonconformities
from qms.gate.assessment import hulls_that_left
from qms.gate.cases import STAGE_NAMES, case_of, cases
from qms.gate.holds import raised_on
from qms.gate.records import dispositions as d
from qms.gate.records.nonconformities import Nonconformity
from qms.storage.derived import HullState
from qms.storage.history import history
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form
from web.common.listing import listing
from web.common.related import related
from web.common.slots import panel

pages = Blueprint("nonconformities", __name__)
KIND = kind_of(Nonconformity)
_CLOSED = col(Nonconformity.closed_at)
_TABS: dict[str, list[Any]] = {"open": [_CLOSED.is_(None)], "closed": [_CLOSED.is_not(None)], "all": []}
_OWN_PANELS = ("holds", "dispositions", "hull-dispositions", "corrective-actions")


@pages.get("/records/nonconformities")
@allow(EVERYONE)
def index() -> ResponseReturnValue:
    return _list(Form())


@pages.post("/records/nonconformities")
@allow(QA)
def close_many() -> ResponseReturnValue:
    form = Form()
    numbers = form.values.getlist("numbers")

    def save(tx: WriteTransaction) -> str:
        if not numbers:
            raise Refused(_("Tick the nonconformities to close"))
        if form["action"]:
            nonconformities.close_as_clerical(tx, numbers, form["action"], form["grounds"])
        else:
            nonconformities.close(tx, numbers)
        return request.full_path

    if done := form.submit(save):
        flash(str(_("Nonconformities closed: {count}.", count=len(numbers))))
    return done or _list(form)


def _list(form: Form) -> ResponseReturnValue:
    tx, asked = reading(), request.args.get("show", "")
    tab = asked if asked in _TABS else "open"
    columns = [KIND.specs[name] for name in ("number", "title", "opened_at")]
    others = [KIND.specs["source"]]
    found = listing(Nonconformity, columns, *_TABS[tab], sort="-opened_at", when="opened_at", others=others)
    return form.page(
        "nonconformities/list.html",
        listing=found,
        tab=tab,
        counts={name: tx.count(Nonconformity, *where) for name, where in _TABS.items()},
        cases=cases(tx, found.rows),
        stages=STAGE_NAMES,
        clerical=d.CLERICAL,
    )


@pages.get("/records/nonconformities/<code:key>")
@allow(EVERYONE)
def show(key: str) -> str:
    tx = reading()
    case = case_of(tx, key)
    hulls = [hold.hull for hold in case.holds]
    return render_template(
        "nonconformities/show.html",
        case=case,
        row=case.row,
        today=tx.calendar.today,
        stages=STAGE_NAMES,
        states=tx.by_key(HullState, hulls),
        left=hulls_that_left(tx, hulls),
        named=tx.grouped(d.Disposed, "disposition", (each.key for each in case.dispositions)),
        related=[group for group in related(KIND.name, key) if group.kind.name not in _OWN_PANELS],
        events=history(tx, KIND.name, [key]),
    )


def _on_subject(kind_name: str, key: str) -> str | None:
    causes = [f"{kind_name}:{key}", raised_on((kind_name, key))]
    rows = sorted(reading().where_in(Nonconformity, "cause", causes), key=lambda row: row.opened_at)
    return render_template("nonconformities/nonconformities_panel.html", rows=rows) if rows else None


@panel("lots", 10)
def of_lot(lot: Any) -> str | None:
    return _on_subject("lots", lot.key)


@panel("materials", 10)
def of_material(material: Any) -> str | None:
    return _on_subject("materials", material.key)
