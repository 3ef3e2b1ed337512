"""Raising a nonconformity by hand, or for evidence that can no longer be had."""

from dataclasses import replace

from flask import Blueprint, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.roles import STAFF
from qms.core.standards import SURVEYED
from qms.core.text import _
from qms.gate.nonconformities import gaps_in, raise_by_hand, raise_lost_evidence
from qms.gate.records.nonconformities import BY_HAND, COMPLAINT, Nonconformity
from qms.register.materials import Lot
from qms.register.standards import situation
from qms.storage.fields import Spec
from qms.storage.kinds import kind_named, kind_of
from qms.storage.values import Many, Words
from qms.storage.write import WriteTransaction
from web.common.access import allow
from web.common.context import reading
from web.common.controls import control
from web.common.display import button, may
from web.common.forms import Form
from web.common.links import url_to
from web.common.slots import panel

pages = Blueprint("raising", __name__)
_SPECS = kind_of(Nonconformity).specs
_HULLS = Spec(_("Hulls to hold"), Many(Words()), refers="hulls", name="hulls")
_LOT = Spec(_("Or a whole lot"), Words(), refers="lots", name="subject", help=_("Holds all its hulls, later ones too."))
_WHY = replace(_SPECS["description"], label=_("Why it can no longer be had"), required=True)


@pages.route("/new/nonconformity", methods=["GET", "POST"])
@allow(STAFF)
def new() -> ResponseReturnValue:
    form = Form(request.args)

    def save(tx: WriteTransaction) -> str:
        lot = " ".join(form["subject"].split())
        raised = raise_by_hand(
            tx,
            title=form["title"],
            description=form["description"],
            hulls=[hull for typed in form["hulls"].split(";") if (hull := " ".join(typed.split()))],
            photos=form.values.getlist("photos"),
            source=COMPLAINT if form["complaint"] else BY_HAND,
            against_class={"yes": True, "no": False}.get(form["against_class"]),
            subject=("lots", lot) if lot else None,
        )
        return url_to("nonconformities", raised.key)

    if done := form.submit(save):
        return done
    specs = [_SPECS["title"], _SPECS["description"], _HULLS, _LOT, _SPECS["photos"]]
    specs += [_SPECS["against_class"]] if SURVEYED in situation(reading()) else []
    return form.page("nonconformities/new.html", controls=[control(spec, form) for spec in specs])


@pages.route("/new/lost-evidence/<kind>/<code:key>", methods=["GET", "POST"])
@allow(STAFF)
def lost(kind: str, key: str) -> ResponseReturnValue:
    form, subject = Form(request.args), (kind_named(kind).name, key)

    def save(tx: WriteTransaction) -> str:
        rules, photos = form.values.getlist("rules"), form.values.getlist("photos")
        return url_to("nonconformities", raise_lost_evidence(tx, subject, rules, form["description"], photos).key)

    return form.submit(save) or form.page(
        "nonconformities/lost.html",
        subject=subject,
        gaps=gaps_in(reading(), subject),
        controls=[control(_WHY, form), control(_SPECS["photos"], form)],
    )


@panel("lots.actions")
def on_lot(lot: Lot) -> str | None:
    return button(url_for("raising.new", subject=lot.key), _("Report a fault")) if may(STAFF) else None
