"""A fault on a lot names the other deliveries of the same supplier's batch, and offers to hold them too."""

from flask import Blueprint, flash, render_template
from flask.typing import ResponseReturnValue

from qms.records.nonconformities import Nonconformity
from qms.records.roles import STAFF
from qms.text import _
from qms.yard.book import Book
from qms.yard.nonconformities import batch_of, hold_batch
from web.access import allow
from web.context import reading
from web.forms import Form
from web.links import url_to
from web.slots import panel

pages = Blueprint("batches", __name__)


@panel("nonconformities.causes")
def same_batch(row: Nonconformity) -> str | None:
    others = batch_of(reading(), row)
    return render_template("nonconformities/batch.html", row=row, others=others) if others else None


@pages.route("/records/nonconformities/<code:key>/batch", methods=["GET", "POST"])
@allow(STAFF)
def hold(key: str) -> ResponseReturnValue:
    row = reading().need(Nonconformity, key)
    others = batch_of(reading(), row)
    form = Form({"lots": [lot.key for lot, held_by in others if not held_by]})

    def save(book: Book) -> str:
        hold_batch(book, key, form.values.getlist("lots"))
        return url_to("nonconformities", key)

    if done := form.submit(save):
        flash(str(_("The deliveries are held, each under a nonconformity of its own.")))
    return done or form.page("nonconformities/hold_batch.html", row=row, others=others)
