"""The first page, the index of records, and search."""

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from qms.paths import record_in
from qms.records.derived import HullState
from qms.records.kinds import kinds
from qms.records.roles import EVERYONE, OFFICE, REVIEWERS, STAFF
from qms.records.sections import SECTIONS
from qms.text import Text
from qms.yard.agenda import Urgency, agenda, grouped
from qms.yard.cutups import counts
from qms.yard.proposals import unfinished
from qms.yard.search import MOST, exactly, search
from web import navigation
from web.access import allow, public
from web.context import actor, reading
from web.links import url_to
from web.navigation import Place, offered
from web.pages.start import first_page
from web.slots import tools

pages = Blueprint("home", __name__)
_LINES_SHOWN = 6


@pages.get("/")
@allow(EVERYONE)
def today() -> ResponseReturnValue:
    book = reading()
    if not book.find(HullState, limit=1):
        return first_page()
    groups = grouped(task for task in agenda(book) if actor().may(task.roles))
    on_the_floor = not actor().may(REVIEWERS)
    starts = [] if actor().may(OFFICE) else navigation.LOGGING if actor().may(STAFF) else navigation.AUDIT
    pressing = sum(group.tasks[0].urgency <= Urgency.OPEN for group in groups)
    return render_template(
        "today.html",
        today=book.calendar.today,
        starts=offered(starts),
        unfinished=unfinished(book) if on_the_floor else [],
        groups=groups,
        split=len(groups) if on_the_floor or not pressing else pressing,
        most=_LINES_SHOWN,
        counts=counts(book),
    )


@pages.get("/records")
@allow(EVERYONE)
def index() -> str:
    groups = [(section, _places_of(section)) for section in SECTIONS if actor().may(REVIEWERS)]
    return render_template("records/index.html", places=offered(navigation.YARD), groups=groups)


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
    return render_template("search.html", text=text, found=found, partial=partial, places=places, most=MOST)


@pages.get("/healthz")
@public
def health() -> dict[str, str]:
    reading().find(HullState, limit=1)
    return {"status": "ok"}
