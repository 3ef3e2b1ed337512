"""The recall list."""

import io

from flask import Blueprint, Response, render_template, send_file

from qms.records.roles import REVIEWERS
from qms.records.sections import QUALITY
from qms.reports.exports import write_csv
from qms.reports.recalls import recall_rows
from qms.text import _
from qms.yard.recalls import reasons, recall_list
from web.access import allow
from web.context import reading
from web.slots import tool

pages = Blueprint("recalls", __name__)
tool(QUALITY, _("Recall list"), "recalls.index", _("Released or departed hulls that are held or lack evidence."))


@pages.get("/recalls")
@allow(REVIEWERS)
def index() -> str:
    return render_template("release/recalls.html", recalled=recall_list(reading()), reasons=reasons)


@pages.get("/recalls.csv")
@allow(REVIEWERS)
def export() -> Response:
    text = io.StringIO()
    write_csv(recall_rows(reading()), text)
    content = io.BytesIO(text.getvalue().encode("utf-8-sig"))
    return send_file(content, "text/csv", as_attachment=True, download_name="recall-list.csv", max_age=0)
