"""A hull's papers, and labels."""

import io
import re
from urllib.parse import urlsplit

from flask import Blueprint, Response, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import NotFound, Refused
from qms.core.roles import EVERYONE
from qms.core.text import _
from qms.register.materials import Lot
from qms.register.standards import standards_of
from qms.register.types import Mould
from qms.reports.papers.certificate import draft_certificate, plate_data
from qms.reports.papers.dossier import dossier
from qms.reports.papers.labels import PER_SHEET, SORTS, labels
from qms.reports.papers.release_note import release_note
from qms.reports.saving import portable
from qms.storage.codes import resolve_code
from qms.storage.declarations import PRODUCTION
from qms.storage.derived import HullState
from web.common.access import allow
from web.common.context import reading
from web.common.display import button
from web.common.forms import Form
from web.common.slots import panel, tool

pages = Blueprint("papers", __name__)
tool(PRODUCTION, _("Labels"), "papers.choose_labels", _("QR labels for hulls, lots, kept samples and moulds."))
_PAPERS = {"dossier": dossier, "draft-certificate": draft_certificate, "plate": plate_data}


@pages.get("/hulls/<code:key>/papers/<name>.pdf")
@allow(EVERYONE)
def paper(key: str, name: str) -> Response:
    key = resolve_code(reading(), "hulls", key)
    if name == "release-note":
        return _pdf(release_note(reading(), key, request.url_root), f"{key}-{name}")
    if name not in _PAPERS:
        raise NotFound(_("A hull has no paper called “{name}”", name=name))
    return _pdf(_PAPERS[name](reading(), key), f"{key}-{name}")


@pages.get("/labels")
@allow(EVERYONE)
def choose_labels() -> ResponseReturnValue:
    return _labels_page(Form(request.args))


@pages.get("/labels.pdf")
@allow(EVERYONE)
def print_labels() -> ResponseReturnValue:
    form = Form(request.args)
    try:
        if form["what"] not in SORTS:
            raise Refused(_("Choose what the labels are for"), "what")
        if not re.fullmatch("[0-9]{0,2}", skip := form["skip"].strip()) or int(skip or 0) >= PER_SHEET:
            raise Refused(_("Give a number from 0 to {most}", most=PER_SHEET - 1), "skip")
        codes = [" ".join(line.split()) for line in form["codes"].splitlines() if line.strip()]
        made = labels(
            reading(), SORTS[form["what"]], codes, request.url_root, roll=form["paper"] == "roll", skip=int(skip or 0)
        )
    except Refused as error:
        form.problems += error.problems
        return _labels_page(form)
    return _pdf(made, "labels")


def _labels_page(form: Form) -> ResponseReturnValue:
    local = urlsplit(request.url_root).hostname in ("localhost", "127.0.0.1", "::1")
    return form.page("hulls/papers_labels.html", local=local)


def _pdf(content: bytes, name: str) -> Response:
    return send_file(io.BytesIO(content), "application/pdf", download_name=f"{portable(name)}.pdf")


@panel("hulls.actions", 70)
def hull_papers(hull: HullState) -> str:
    return render_template("hulls/papers_menu.html", hull=hull, surveyed=standards_of(hull).surveyed)


@panel("lots.actions", 70)
def lot_labels(lot: Lot) -> str:
    return button(url_for("papers.choose_labels", what="lots", codes=lot.key), _("Label"))


@panel("moulds.actions", 70)
def mould_label(mould: Mould) -> str:
    return button(url_for("papers.choose_labels", what="moulds", codes=mould.key), _("Label"))
