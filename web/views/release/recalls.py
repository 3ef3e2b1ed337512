"""The recall list."""

from flask import Blueprint, Response, render_template

from qms.core.roles import REVIEWERS
from qms.core.text import _
from qms.gate.recalls import reasons, recall_list
from qms.reports.recalls import recall_rows
from qms.storage.declarations import QUALITY
from web.common.access import allow
from web.common.context import reading
from web.common.slots import tool
from web.views.records.records import csv_file

pages = Blueprint("recalls", __name__)
tool(QUALITY, _("Recall list"), "recalls.index", _("Released or departed hulls that are held or lack evidence."))


@pages.get("/recalls")
@allow(REVIEWERS)
def index() -> str:
    return render_template("release/recalls.html", recalled=recall_list(reading()), reasons=reasons)


@pages.get("/recalls.csv")
@allow(REVIEWERS)
def export() -> Response:
    return csv_file(recall_rows(reading()), "recall-list")
