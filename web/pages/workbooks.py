"""Workbooks to download: the whole yard, and a template for each kind."""

import tempfile

from flask import Blueprint, Response, send_file

from qms.records.kinds import kind_named
from qms.records.roles import REVIEWERS, STAFF
from qms.records.sections import YARD
from qms.reports.workbook import XLSX, write_workbook
from qms.reports.yard_workbook import Sheets, template_sheets, yard_sheets
from qms.text import _
from web.access import allow
from web.context import actor, reading
from web.slots import tool

pages = Blueprint("workbooks", __name__)
tool(YARD, _("Export the yard"), "workbooks.whole_yard", _("Every record in one workbook, with a sheet for each kind."))


@pages.get("/export/yard.xlsx")
@allow(REVIEWERS)
def whole_yard() -> Response:
    return _download(f"hullbook-{reading().calendar.today}.xlsx", yard_sheets(reading(), actor()))


@pages.get("/import/templates/<name>.xlsx")
@allow(STAFF)
def template(name: str) -> Response:
    kind = kind_named(name)
    actor().require(kind.writers)
    return _download(f"{kind.name}.xlsx", template_sheets(reading(), kind))


def _download(name: str, sheets: Sheets) -> Response:
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it.
    write_workbook(file, sheets)
    file.seek(0)
    return send_file(file, XLSX, as_attachment=True, download_name=name)
