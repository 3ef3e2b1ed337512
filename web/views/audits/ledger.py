"""The ledger itself, and any record as it stood on a given day."""

from datetime import timedelta
from typing import Any

from flask import Blueprint, render_template, request
from sqlmodel import col

from qms.core.errors import NotFound
from qms.core.roles import EVERYONE, REVIEWERS
from qms.core.text import _
from qms.gate.hull_records import history_of, records_of
from qms.ledger.entries import Entry, stamp
from qms.storage.appender import head
from qms.storage.declarations import CERTIFICATION
from qms.storage.history import as_it_stood, events_at, history
from qms.storage.kinds import kinds
from qms.storage.values import Day, Whole
from web.common.access import allow
from web.common.context import actor, reading
from web.common.controls import Control
from web.common.forms import Form
from web.common.histories import ACTIONS
from web.common.listing import PAGE_SIZE, asked
from web.common.slots import tool
from web.views.records.records import readable

pages = Blueprint("ledger", __name__)
tool(CERTIFICATION, _("The ledger"), "ledger.index", _("Who wrote, corrected or voided what, when and why."))


@pages.get("/ledger")
@allow(REVIEWERS)
def index() -> str:
    tx, form = reading(), Form(request.args)
    open_to_me = {name: kind.plural for name, kind in kinds().items() if actor().may(kind.readers)}
    where: list[Any] = [col(Entry.action) == form["action"]] if form["action"] in ACTIONS else []
    if form["kind"] in open_to_me:
        where.append(col(Entry.kind) == form["kind"])
    elif closed := kinds().keys() - open_to_me.keys():
        where.append(col(Entry.kind).not_in(closed))
    if last := asked("to", Day(future=True)):
        where.append(col(Entry.at) < stamp(tx.calendar.start_of(last + timedelta(days=1))))
    if before := asked("before", Whole()):
        where.append(col(Entry.number) < before)
    entries = tx.find(Entry, *where, order_by=[col(Entry.number).desc()], limit=PAGE_SIZE)
    filters = [
        Control("action", _("What was done"), "choice", options=[(a.value, label) for a, label in ACTIONS.items()]),
        Control(
            "kind", _("Kind of record"), "choice", options=sorted(open_to_me.items(), key=lambda pair: str(pair[1]))
        ),
    ]
    return render_template(
        "audits/ledger.html",
        form=form,
        filters=filters,
        events=events_at(tx, entries),
        earlier=entries[-1].number if len(entries) == PAGE_SIZE else None,
        head=head(tx.connection),
    )


@pages.get("/records/<kind_name>/<code:key>/as-it-stood")
@allow(EVERYONE)
def stood(kind_name: str, key: str) -> str:
    tx, kind = reading(), readable(kind_name)
    events = history_of(tx, key, records_of(tx, key)) if kind_name == "hulls" else history(tx, kind_name, [key])
    events = [event for event in events if actor().may(event.kind.readers)]
    if not events:
        raise NotFound(_("{kind} “{key}” is not on record", kind=kind.singular, key=key))
    day = asked("on", Day(future=True)) or tx.calendar.today
    then, since = as_it_stood(events, tx.calendar.start_of(day + timedelta(days=1)))
    return render_template("audits/stood.html", kind=kind, key=key, form=Form({"on": day}), then=then, since=since)
