"""Importing spreadsheets: upload, preview, match columns, store."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qms.errors import Problem
from qms.intake import limits
from qms.intake.sheets.options import Options, Source
from qms.intake.sheets.sources import SUFFIXES
from qms.records.kinds import Kind, kinds
from qms.records.roles import STAFF
from qms.records.sections import YARD
from qms.text import _
from web import import_forms, uploads
from web.access import allow
from web.context import actor, yard
from web.forms import Form
from web.slots import panel, tool

pages = Blueprint("importing", __name__)
tool(
    YARD,
    _("Import spreadsheets"),
    "importing.upload",
    _("CSV, xlsx, xls and ods, with a preview before anything is stored."),
)


@panel("list.actions")
def import_button(kind: Kind) -> str | None:
    return render_template("importing/button.html", kind=kind) if actor().may(kind.writers) else None


@pages.route("/import", methods=["GET", "POST"])
@allow(STAFF)
def upload() -> ResponseReturnValue:
    form, writable = Form(request.args), import_forms.writable_kinds()
    kind = kinds().get(form["kind"]) if kinds().get(form["kind"]) in writable else None
    if form.sent:
        if sources := _sources():
            kept = uploads.keep(actor(), sources)
            kept.start(yard(), Options(kind.name if kind else ""))
            return redirect(url_for(".preview", token=kept.token), 303)
        form.problems.append(Problem(_("Choose a file"), "files"))
    return form.page("importing/upload.html", writable=writable, kind=kind, limits=limits, suffixes=SUFFIXES)


@pages.route("/import/<token>", methods=["GET", "POST"])
@allow(STAFF)
def preview(token: str) -> ResponseReturnValue:
    kept = uploads.find(actor(), token)
    outcome = kept.outcome
    if request.method == "POST":
        if outcome:
            options = import_forms.options_from(request.form, kept.options, outcome.intake.tables)
            kept.start(yard(), options, request.form.get("seen", ""))
        return redirect(url_for(".preview", token=token), 303)
    if outcome is None:
        return render_template("importing/working.html", upload=kept)
    template = "importing/done.html" if outcome.stored else "importing/preview.html"
    form = Form({"reason": kept.options.reason})
    return form.page(template, outcome=outcome, options=kept.options, choices=import_forms)


def _sources() -> list[Source]:
    sources: dict[str, Source] = {}
    for file in request.files.getlist("files"):
        if name := (file.filename or "")[-150:]:
            name = f"{len(sources) + 1}/{name}" if name in sources else name
            sources[name] = Source(name, file.read(limits.MOST_BYTES + 1))
    return list(sources.values())
