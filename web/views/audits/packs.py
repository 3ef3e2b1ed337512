"""The audit pack and the seal."""

import io
from datetime import date, timedelta

from flask import Blueprint, Response, current_app, redirect, render_template, request, send_file, url_for
from flask.blueprints import BlueprintSetupState
from flask.typing import ResponseReturnValue

from qms.core.errors import NotFound, Problem, Refused
from qms.core.roles import REVIEWERS
from qms.core.text import _
from qms.ledger.signing import fingerprint
from qms.reports.pack.jobs import Jobs
from qms.storage.declarations import CERTIFICATION
from qms.storage.values import Day, Invalid
from qms.subjects.audits.sealing import seal_yard, signer_of
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form
from web.common.slots import tool

pages = Blueprint("packs", __name__)
tool(CERTIFICATION, _("Audit pack"), "packs.order", _("A period's report, records and ledger in one signed zip."))


@pages.record
def _install(state: BlueprintSetupState) -> None:
    state.app.extensions["packs"] = Jobs(state.app.extensions["yard"])


def _jobs() -> Jobs:
    jobs: Jobs = current_app.extensions["packs"]
    return jobs


@pages.route("/audit-pack", methods=["GET", "POST"])
@allow(REVIEWERS)
def order() -> ResponseReturnValue:
    """Making a pack writes no record, so an auditor may do it too."""
    today = reading().calendar.today
    form = Form({"from": today - timedelta(days=364), "to": today} | request.args.to_dict())
    if form.sent:
        first, last = _day(form, "from"), _day(form, "to")
        try:
            if first and last:
                return redirect(url_for(".show", key=_jobs().start(first, last).key), 303)
        except Refused as error:
            form.problems += error.problems
    return form.page("audits/packs_order.html", jobs=_jobs().latest, key=fingerprint(signer_of(reading()).public_key))


def _day(form: Form, name: str) -> date | None:
    try:
        if day := Day(future=True).read(form[name], reading().calendar):
            return day
        form.problems.append(Problem(_("Give the first and the last day"), name))
    except Invalid as error:
        form.problems.append(Problem(error.message, name))
    return None


@pages.get("/audit-pack/<key>")
@allow(REVIEWERS)
def show(key: str) -> str:
    job = _jobs().get_or_raise(key)
    running = job.running
    size_mb = None if running or job.failure else f"{job.file.stat().st_size / 1e6:.1f}"
    return render_template("audits/packs_show.html", job=job, running=running, size_mb=size_mb)


@pages.get("/audit-pack/<key>/file")
@allow(REVIEWERS)
def download(key: str) -> Response:
    job = _jobs().get_or_raise(key)
    if job.running or job.failure:
        raise NotFound(_("This audit pack is not ready"))
    return send_file(job.file, "application/zip", True, f"audit-pack-{job.first}-to-{job.last}.zip")


@pages.get("/seal")
@allow(REVIEWERS)
def seal() -> Response:
    tx = reading()
    return send_file(io.BytesIO(seal_yard(tx).file), "text/plain", True, f"seal-{tx.calendar.today}.txt")
