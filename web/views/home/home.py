"""The first page, the index of records, and search."""

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from qms.core.paths import record_in
from qms.core.roles import EVERYONE, OFFICE, REVIEWERS, STAFF
from qms.core.text import Text
from qms.gate.agenda import Urgency, agenda, grouped
from qms.register.search import MOST, exactly, search
from qms.storage.declarations import SECTIONS
from qms.storage.derived import HullState
from qms.storage.kinds import kinds
from qms.subjects.cutups.services import counts
from qms.subjects.moulding.services import unfinished
from web.common import navigation
from web.common.access import allow, public
from web.common.context import actor, reading
from web.common.links import url_to
from web.common.navigation import Place, offered
from web.common.slots import tools
from web.views.home.start import first_page

pages = Blueprint("home", __name__)
_LINES_SHOWN = 6


@pages.get("/")
@allow(EVERYONE)
def today() -> ResponseReturnValue:
    tx = reading()
    if not tx.find(HullState, limit=1):
        return first_page()
    groups = grouped(task for task in agenda(tx) if actor().may(task.roles))
    on_the_floor = not actor().may(REVIEWERS)
    starts = [] if actor().may(OFFICE) else navigation.LOGGING if actor().may(STAFF) else navigation.AUDIT
    pressing = sum(group.tasks[0].urgency <= Urgency.OPEN for group in groups)
    return render_template(
        "home/today.html",
        today=tx.calendar.today,
        starts=offered(starts),
        unfinished=unfinished(tx) if on_the_floor else [],
        groups=groups,
        split=len(groups) if on_the_floor or not pressing else pressing,
        most=_LINES_SHOWN,
        counts=counts(tx),
    )


@pages.get("/records")
@allow(EVERYONE)
def index() -> str:
    groups = [(section, _places_of(section)) for section in SECTIONS if actor().may(REVIEWERS)]
    return render_template("home/records_index.html", places=offered(navigation.YARD), groups=groups)


def _places_of(section: Text) -> list[Place]:
    lists = [Place(kind.plural, kind.name) for kind in kinds().values() if kind.section is section]
    return offered([*(Place(each.title, each.endpoint) for each in tools(section)), *lists])


@pages.get("/search")
@allow(EVERYONE)
def find() -> ResponseReturnValue:
    text = " ".join(request.args.get("q", "").replace("\0", "").split())
    if (scanned := record_in(text)) and scanned[0] in kinds():
        return redirect(url_to(*scanned))
    exact = [(hits.kind, row) for hits in exactly(reading(), actor(), text) for row in hits.rows]
    if len(exact) == 1:
        return redirect(url_to(exact[0][0].name, exact[0][1].key))
    found, partial = search(reading(), actor(), text, everywhere="all" in request.args) if text else ([], False)
    places = [
        place
        for section in SECTIONS
        for place in _places_of(section)
        if text and text.casefold() in str(place.title).casefold()
    ]
    return render_template("home/search.html", text=text, found=found, partial=partial, places=places, most=MOST)


@pages.get("/healthz")
@public
def health() -> dict[str, str]:
    reading().find(HullState, limit=1)
    return {"status": "ok"}
