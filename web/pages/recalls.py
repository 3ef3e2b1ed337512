"""The recall list."""

from flask import Blueprint, Response, render_template

from qms.records.roles import REVIEWERS
from qms.records.sections import QUALITY
from qms.reports.recalls import recall_rows
from qms.text import _
from qms.yard.recalls import reasons, recall_list
from web.access import allow
from web.context import reading
from web.pages.records import csv_file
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
    return csv_file(recall_rows(reading()), "recall-list")
