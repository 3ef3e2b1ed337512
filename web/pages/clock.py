"""The page on which an administrator deals with a clock that has gone backwards."""

from flask import Blueprint, flash, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col

from qms.ledger.entries import Entry
from qms.records.roles import ADMIN
from qms.text import _
from qms.yard.book import Book
from qms.yard.clock import confirm_clock, setback
from qms.yard.history import events_at
from web.access import allow
from web.context import reading
from web.forms import Form

pages = Blueprint("clock", __name__)

_MOST = 100


@pages.route("/clock", methods=["GET", "POST"])
@allow(ADMIN)
def check() -> ResponseReturnValue:
    form = Form()

    def save(book: Book) -> str:
        confirm_clock(book, form["comment"])
        return url_for("home.today")

    if done := form.submit(save):
        flash(str(_("The check of the clock is recorded.")))
        return done
    book, number = reading(), col(Entry.number)
    found = setback(book)
    since = book.find(Entry, number > found.entry, order_by=[number], limit=_MOST) if found else []
    return form.page("clock.html", setback=found, now=book.now, events=events_at(book, since))
