"""Recording a nonconformity's cause, closing it and reopening it."""

from flask import Blueprint, flash
from flask.typing import ResponseReturnValue

from qms.core.roles import QA
from qms.core.text import _
from qms.gate import nonconformities
from qms.gate.records.nonconformities import Nonconformity
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.forms import Form
from web.common.links import url_to

pages = Blueprint("closing", __name__, url_prefix="/records/nonconformities/<code:key>")
KIND, STEP = kind_of(Nonconformity), "nonconformities/step.html"


@pages.route("/cause", methods=["GET", "POST"])
@allow(QA)
def cause(key: str) -> ResponseReturnValue:
    row = reading().get_or_raise(Nonconformity, key)
    form = Form({"root_cause": row.root_cause, "no_action_reason": row.no_action_reason})

    def save(tx: WriteTransaction) -> str:
        photos = form.values.getlist("photos")
        nonconformities.record_cause(tx, key, form["root_cause"], form["no_action_reason"], photos, form["reason"])
        return url_to(KIND.name, key)

    return form.submit(save) or form.page(
        STEP,
        row=row,
        title=_("Cause of {number}", number=key),
        about=_("Closing needs the cause, and a corrective action that worked or the reason why none is needed."),
        controls=[control(KIND.specs[name], form) for name in ("root_cause", "no_action_reason", "photos")],
        reason=_("Reason for changing what was said") if row.root_cause or row.no_action_reason else None,
    )


@pages.post("/close")
@allow(QA)
def close(key: str) -> ResponseReturnValue:
    form = Form()

    def save(tx: WriteTransaction) -> str:
        nonconformities.close(tx, [key])
        return url_to(KIND.name, key)

    if done := form.submit(save):
        flash(str(_("{number} is closed.", number=key)))
    return done or form.page(
        STEP, row=reading().get_or_raise(Nonconformity, key), title=_("Close {number}", number=key)
    )


@pages.route("/reopen", methods=["GET", "POST"])
@allow(QA)
def reopen(key: str) -> ResponseReturnValue:
    form = Form()

    def save(tx: WriteTransaction) -> str:
        nonconformities.reopen(tx, key, form["reason"])
        return url_to(KIND.name, key)

    return form.submit(save) or form.page(
        STEP,
        row=reading().get_or_raise(Nonconformity, key),
        title=_("Reopen {number}", number=key),
        about=_("Its dispositions stay in force. Withdraw one to hold its hulls again."),
        reason=_("Reason"),
    )
