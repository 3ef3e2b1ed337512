"""Renaming a mistyped hull or lot, and reviewing an older yard's codes that look alike."""

from flask import Blueprint, flash, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import NotFound
from qms.core.roles import QA
from qms.core.text import _
from qms.gate import renaming
from qms.register import twins
from qms.register.materials import Lot
from qms.storage.kinds import kinds
from qms.storage.references import model_behind
from qms.storage.renamings import RENAMEABLE
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.display import button, may
from web.common.forms import Form
from web.common.links import url_to
from web.common.slots import panel

pages = Blueprint("renaming", __name__)


@pages.route("/rename/<space>/<code:key>", methods=["GET", "POST"])
@allow(QA)
def rename(space: str, key: str) -> ResponseReturnValue:
    if space not in RENAMEABLE:
        raise NotFound(_("Only a hull or a lot can be renamed"))
    form = Form({"new_code": key})
    if not form.sent:
        reading().get_or_raise(model_behind(space), key)

    def save(tx: WriteTransaction) -> str:
        return url_to(space, renaming.rename(tx, space, key, form["new_code"], form["reason"]))

    if done := form.submit(save):
        flash(str(_("Renamed. The old code {code} still leads here.", code=key)))
    return done or form.page("records/rename.html", space=space, key=key, what=RENAMEABLE[space])


@pages.route("/look-alikes", methods=["GET", "POST"])
@allow(QA)
def look_alikes() -> ResponseReturnValue:
    form = Form()

    def save(tx: WriteTransaction) -> str:
        twins.dismiss(tx)
        return url_for("home.today")

    return form.submit(save) or form.page("records/look_alikes.html", twins=twins.remaining(reading()), known=kinds())


@panel("lots.actions", 80)
def rename_lot(lot: Lot) -> str | None:
    return button(url_for("renaming.rename", space="lots", key=lot.key), _("Rename")) if may(QA) else None
