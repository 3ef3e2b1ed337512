"""On a lot's nonconformity, lists the other deliveries of the same supplier's batch, and offers to hold them too."""

from flask import Blueprint, flash, render_template
from flask.typing import ResponseReturnValue

from qms.core.roles import STAFF
from qms.core.text import _
from qms.gate.nonconformities import batch_of, hold_batch
from qms.gate.records.nonconformities import Nonconformity
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.forms import Form
from web.common.links import url_to
from web.common.slots import panel

pages = Blueprint("batches", __name__)


@panel("nonconformities.causes")
def same_batch(row: Nonconformity) -> str | None:
    others = batch_of(reading(), row)
    return render_template("nonconformities/batch.html", row=row, others=others) if others else None


@pages.route("/records/nonconformities/<code:key>/batch", methods=["GET", "POST"])
@allow(STAFF)
def hold(key: str) -> ResponseReturnValue:
    row = reading().get_or_raise(Nonconformity, key)
    others = batch_of(reading(), row)
    form = Form({"lots": [lot.key for lot, held_by in others if not held_by]})

    def save(tx: WriteTransaction) -> str:
        hold_batch(tx, key, form.values.getlist("lots"))
        return url_to("nonconformities", key)

    if done := form.submit(save):
        flash(str(_("The deliveries are held, each under a nonconformity of its own.")))
    return done or form.page("nonconformities/hold_batch.html", row=row, others=others)
