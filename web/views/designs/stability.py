"""Stability reports and signboards to print, and a craft's place in its series."""

from flask import Blueprint, render_template, url_for

from qms.core.errors import NotFound
from qms.core.roles import EVERYONE
from qms.core.standards import IRS
from qms.core.text import _
from qms.register.standards import standards_ever
from qms.register.types import HullType
from qms.reports.stability import place_of, report, signboard
from qms.storage.derived import HullState
from qms.subjects.designs.records import StabilityTest
from qms.subjects.designs.series import exemptions_left, newest
from web.common.access import allow
from web.common.context import reading
from web.common.display import button
from web.common.slots import panel

pages = Blueprint("stability", __name__)
_CRAFT_LISTED = 15


def _in_series(hull_type: str) -> bool:
    return any(IRS in standards for standards in standards_ever(reading(), hull_type))


@pages.get("/stability-tests/<code:key>/report")
@allow(EVERYONE)
def test_report(key: str) -> str:
    tx = reading()
    return render_template(
        "designs/afloat_report.html", report=report(tx, tx.get_or_raise(StabilityTest, key)), yard=tx.settings
    )


@pages.get("/hulls/<code:key>/series-report")
@allow(EVERYONE)
def series_report(key: str) -> str:
    tx = reading()
    state = tx.get_or_raise(HullState, key)
    place = place_of(tx, state)
    if place.first is None or place.craft.test or place.craft.survey["hull"] is None:
        raise NotFound(_("{hull} has no lightweight survey against a tested craft", hull=key))
    design, board = tx.every(HullType)[state.type], signboard(tx, state, place)
    return render_template("designs/afloat_series.html", place=place, design=design, board=board, yard=tx.settings)


@pages.get("/hulls/<code:key>/signboard")
@allow(EVERYONE)
def board(key: str) -> str:
    tx = reading()
    state = tx.get_or_raise(HullState, key)
    found = signboard(tx, state, place_of(tx, state))
    if found is None:
        raise NotFound(_("No stability test has yet proved a number of persons for {hull}", hull=key))
    return render_template("designs/afloat_signboard.html", hull=state, board=found, yard=tx.settings)


@panel("stability-tests", 10)
def conclusion(test: StabilityTest) -> str:
    return render_template("designs/stability_result_panel.html", report=report(reading(), test))


@panel("stability-tests.actions", 10)
def print_report(test: StabilityTest) -> str:
    return button(url_for("stability.test_report", key=test.key), _("Report to print"), quiet=False)


@panel("hulls", 30)
def standing(state: HullState) -> str | None:
    if not _in_series(state.type):
        return None
    place = place_of(reading(), state)
    return render_template("designs/series_hull_panel.html", place=place, board=signboard(reading(), state, place))


@panel("types", 30)
def series(design: HullType) -> str | None:
    if not _in_series(design.key):
        return None
    places, left = newest(reading(), design.key, _CRAFT_LISTED), exemptions_left(reading(), design.key)
    return render_template("designs/series_type_panel.html", places=places, left=left)
