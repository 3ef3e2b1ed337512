"""The auditor's spot check: the draw, each hull's evidence on one page, and the report."""

import io

from flask import Blueprint, Response, g, render_template, send_file, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col

from qms.core.roles import REVIEWERS
from qms.core.text import _
from qms.gate.evidence import checks_of
from qms.gate.hull_records import history_of, records_of, records_rested_on
from qms.ledger.entries import Entry
from qms.storage.declarations import CERTIFICATION
from qms.storage.derived import HullState
from qms.storage.history import history
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from qms.subjects.audits import services
from qms.subjects.audits.records import MARKS, SpotCheck
from qms.subjects.audits.services import ASKED, AUDITOR, notes_of
from web.common.access import allow
from web.common.context import actor, reading
from web.common.controls import control
from web.common.forms import Form
from web.common.links import subject_page
from web.common.listing import period
from web.common.slots import tool

pages = Blueprint("spot_checks", __name__)
KIND = kind_of(SpotCheck)
subject_page("spot-checks", "spot_checks.report")
tool(CERTIFICATION, _("Spot checks"), "spot_checks.index", _("An auditor draws hulls by a seed of their own."))


def _is_own(check: SpotCheck) -> bool:
    return actor().may(AUDITOR) and check.username == g.account.key


@pages.get("/spot-checks")
@allow(REVIEWERS)
def index() -> str:
    checks = reading().find(SpotCheck, order_by=[col(SpotCheck.drawn_at).desc()], limit=100)
    return render_template("audits/spot_checks.html", checks=checks, kind=KIND)


@pages.route("/new/spot-check", methods=["GET", "POST"])
@allow(AUDITOR)
def new() -> ResponseReturnValue:
    form = Form(dict(zip(ASKED, (*period(), 5, ""), strict=True)))

    def save(tx: WriteTransaction) -> str:
        return url_for(".report", key=services.draw_hulls(tx, g.account.key, form.cells(KIND)).key)

    return form.submit(save) or form.page(
        "audits/draw.html", controls=[control(KIND.specs[name], form) for name in ASKED]
    )


@pages.route("/spot-checks/<code:key>", methods=["GET", "POST"])
@allow(REVIEWERS)
def report(key: str) -> ResponseReturnValue:
    check = reading().get_or_raise(SpotCheck, key)
    form = Form({"conclusion": check.conclusion})

    def save(tx: WriteTransaction) -> str:
        services.conclude(tx, g.account.key, key, form["conclusion"])
        return url_for(".report", key=key)

    if done := form.submit(save):
        return done
    tx = reading()
    drawn: Entry = history(tx, KIND.name, [key])[-1].entry
    return form.page(
        "audits/report.html",
        check=check,
        drawn=drawn,
        notes=notes_of(tx, check),
        states=tx.by_key(HullState, check.drawn or ()),
        marks=MARKS,
        conclusion=control(KIND.specs["conclusion"], form) if _is_own(check) else None,
    )


@pages.get("/spot-checks/<code:key>/hulls.txt")
@allow(REVIEWERS)
def population(key: str) -> Response:
    text = "".join(f"{hull}\n" for hull in reading().get_or_raise(SpotCheck, key).population or ())
    return send_file(io.BytesIO(text.encode()), "text/plain", as_attachment=True, download_name=f"{key}-hulls.txt")


@pages.route("/spot-checks/<code:key>/hulls/<code:number>", methods=["GET", "POST"])
@allow(REVIEWERS)
def hull(key: str, number: str) -> ResponseReturnValue:
    check, state = reading().get_or_raise(SpotCheck, key), reading().get_or_raise(HullState, number)
    note = notes_of(reading(), check).get(number)
    form = Form({"mark": note.mark, "note": note.note} if note else None)

    def save(tx: WriteTransaction) -> str:
        services.mark_hull(tx, g.account.key, key, number, form["mark"], form["note"])
        marked = notes_of(tx, check)
        waiting = [hull for hull in tx.by_key(HullState, check.drawn or ()) if hull not in marked]
        following = next((hull for hull in check.drawn or () if hull in waiting), None)
        return url_for(".hull", key=key, number=following) if following else url_for(".report", key=key)

    if done := form.submit(save):
        return done
    tx = reading()
    records = records_of(tx, number)
    return form.page(
        "audits/hull.html",
        check=check,
        hull=state,
        note=note,
        marks=MARKS,
        may_mark=_is_own(check) and number in (check.drawn or ()) and not (note and note.nonconformity),
        checks=checks_of(tx, number),
        records=[*records.items(), *records_rested_on(tx, number).items()],
        events=history_of(tx, number, records),
    )
