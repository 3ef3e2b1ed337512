"""The page on which an administrator deals with a clock that has gone backwards."""

from flask import Blueprint, flash, url_for
from flask.typing import ResponseReturnValue
from sqlmodel import col

from qms.core.roles import ADMIN
from qms.core.text import _
from qms.ledger.entries import Entry
from qms.register.clock import confirm_clock, setback
from qms.storage.history import events_at
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form

pages = Blueprint("clock", __name__)

_MOST = 100


@pages.route("/clock", methods=["GET", "POST"])
@allow(ADMIN)
def check() -> ResponseReturnValue:
    form = Form()

    def save(tx: WriteTransaction) -> str:
        confirm_clock(tx, form["comment"])
        return url_for("home.today")

    if done := form.submit(save):
        flash(str(_("The check of the clock is recorded.")))
        return done
    tx, number = reading(), col(Entry.number)
    found = setback(tx)
    since = tx.find(Entry, number > found.entry, order_by=[number], limit=_MOST) if found else []
    return form.page("admin/clock.html", setback=found, now=tx.now, events=events_at(tx, since))
