"""Workbooks to download: the whole yard, and a template for each kind."""

import tempfile

from flask import Blueprint, Response, send_file

from qms.core.roles import REVIEWERS, STAFF
from qms.core.text import _
from qms.reports.workbook import XLSX, write_workbook
from qms.reports.yard_workbook import Sheets, template_sheets, yard_sheets
from qms.storage.declarations import YARD
from qms.storage.kinds import kind_named
from web.common.access import allow
from web.common.context import actor, reading
from web.common.slots import tool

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
