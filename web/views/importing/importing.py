"""Importing spreadsheets: upload, preview, match columns, store."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col

from qms.core.errors import NotFound, Refused
from qms.core.roles import STAFF
from qms.core.text import _
from qms.intake import limits
from qms.intake.records import WaitingUpload
from qms.intake.sheets.effects import Effects
from qms.intake.sheets.options import Options
from qms.intake.sheets.sources import SUFFIXES
from qms.storage.declarations import YARD
from qms.storage.kinds import Kind, kinds
from web.common import uploads
from web.common.access import allow
from web.common.context import actor, writing, yard
from web.common.display import button
from web.common.forms import Form
from web.common.slots import panel, tool
from web.views.importing import forms, jobs

pages = Blueprint("importing", __name__)
tool(
    YARD,
    _("Import spreadsheets"),
    "importing.upload",
    _("CSV, xlsx, xls and ods, with a preview before anything is stored."),
)


@panel("list.actions")
def import_button(kind: Kind) -> str | None:
    return button(url_for("importing.upload", kind=kind.name), _("Import")) if actor().may(kind.writers) else None


@pages.route("/import", methods=["GET", "POST"])
@allow(STAFF)
def upload() -> ResponseReturnValue:
    form, writable = Form(request.args), forms.writable_kinds()
    kind = kinds().get(form["kind"]) if kinds().get(form["kind"]) in writable else None
    if form.sent:
        try:
            if not (sources := uploads.sent(request.files.getlist("files"))):
                raise Refused(_("Choose a file"), "files")
            token = uploads.keep(sources, "files", Options(kind.name if kind else "").dump())
            return redirect(url_for(".preview", token=token), 303)
        except Refused as refusal:
            form.problems += refusal.problems
    return form.page("importing/upload.html", writable=writable, kind=kind, limits=limits, suffixes=SUFFIXES)


@pages.route("/import/<token>", methods=["GET", "POST"])
@allow(STAFF)
def preview(token: str) -> ResponseReturnValue:
    upload = _waiting(token)
    if request.method == "POST":
        # Ignore a second click while the job is running, or after it is done.
        if not upload.done and not jobs.is_running(upload):
            choices = forms.options_from(request.form, Options.load(upload.choices)).dump()
            seen = request.form.get("seen")
            with writing() as tx:
                uploads.update(tx, token, choices=choices, seen=seen, turn=col(WaitingUpload.turn) + 1)
            jobs.job_for(_waiting(token), storing=bool(seen))
        return redirect(url_for(".preview", token=token), 303)
    if not upload.done:
        job = jobs.job_for(upload)
        working = job.is_alive()
        # Use a new transaction, since the request's own transaction began before the wait for the job.
        with yard().read() as tx:
            upload = next(iter(tx.where_in(WaitingUpload, "token", [token])), upload)
    if upload.done:
        return render_template("importing/done.html", effects=Effects.load(upload.done))
    if working:
        return render_template("importing/working.html", job=job)
    return Form({"reason": job.options.reason}).page("importing/preview.html", job=job, choices=forms)


def _waiting(token: str) -> WaitingUpload:
    upload = uploads.find(token)
    if upload is None or not upload.choices:
        raise NotFound(
            _("These files are no longer waiting here. Upload them again: rows on record are not added twice")
        )
    return upload
