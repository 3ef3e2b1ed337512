"""The first page, the index of records, and search."""

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from qms.paths import record_in
from qms.records.derived import HullState
from qms.records.designs import ROTOMOULDED, HullType
from qms.records.kinds import kinds
from qms.records.roles import EVERYONE
from qms.records.sections import SECTIONS
from qms.yard.agenda import agenda
from qms.yard.cutups import counts
from qms.yard.search import MOST, search
from qms.yard.status import tally
from web.access import allow, public
from web.context import actor, reading
from web.links import url_to
from web.slots import tools

pages = Blueprint("home", __name__)


@pages.get("/")
@allow(EVERYONE)
def today() -> str:
    book = reading()
    if not book.find(HullState, limit=1):
        processes = {design.process for design in book.every(HullType).values()}
        moulding = ["moulds", "recipes"] if ROTOMOULDED in processes or not processes else []
        steps = [
            kinds()[name] for name in ["types", *moulding, "materials", "lots", "mouldings" if moulding else "hulls"]
        ]
        return render_template("first_steps.html", steps=[(kind, book.count(kind.model)) for kind in steps])
    tasks = [task for task in agenda(book) if actor().may(task.roles)]
    return render_template("today.html", tasks=tasks, tally=tally(book), counts=counts(book))


@pages.get("/records")
@allow(EVERYONE)
def index() -> str:
    readable = [kind for kind in kinds().values() if actor().may(kind.readers)]
    groups = [(section, tools(section), [kind for kind in readable if kind.section is section]) for section in SECTIONS]
    return render_template("records/index.html", groups=groups)


@pages.get("/search")
@allow(EVERYONE)
def find() -> ResponseReturnValue:
    text = " ".join(request.args.get("q", "").replace("\0", "").split())
    if (scanned := record_in(text)) and scanned[0] in kinds():
        return redirect(url_to(*scanned))
    found = search(reading(), actor(), text) if text else []
    exact = [(hits.kind, row) for hits in found for row in hits.rows if row.key.casefold() == text.casefold()]
    if len(exact) == 1:
        return redirect(url_to(exact[0][0].name, exact[0][1].key))
    return render_template("search.html", text=text, found=found, most=MOST)


@pages.get("/healthz")
@public
def health() -> dict[str, str]:
    reading().find(HullState, limit=1)
    return {"status": "ok"}
