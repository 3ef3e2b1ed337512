"""Inviting an auditor."""

from datetime import timedelta

from flask import Blueprint, flash, render_template, session, url_for
from flask.typing import ResponseReturnValue

from qms.core.roles import OFFICE
from qms.core.text import _
from qms.storage.declarations import CERTIFICATION
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from qms.subjects.accounts import invitations
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.services import is_active
from web.common.access import allow, public, sign_in
from web.common.context import reading
from web.common.controls import sections
from web.common.forms import Form, confirm_password
from web.common.slots import tool

pages = Blueprint("invitations", __name__)
KIND = kind_of(Account)
tool(CERTIFICATION, _("Invite an auditor"), "invitations.index", _("Access to read everything, until a set day."))


@pages.route("/invitations", methods=["GET", "POST"])
@allow(OFFICE)
def index() -> ResponseReturnValue:
    form, token, made = Form({"expires_on": reading().calendar.today + timedelta(days=14)}), invitations.new_token(), []

    def save(tx: WriteTransaction) -> str:
        made.append(invitations.invite(tx, form.cells(KIND), token))
        return url_for(".index")

    if done := form.submit(save):
        if made:
            session["invitation"] = token
        return done
    tx, shown_once = reading(), session.pop("invitation", None)
    return form.page(
        "accounts/invitations.html",
        sections=sections(KIND, form, ["roles", "disabled"]),
        auditors=[(account, is_active(tx, account)) for account in invitations.auditors(tx)],
        address=shown_once and url_for(".accept", token=shown_once, _external=True),
    )


@pages.post("/invitations/<code:key>/withdraw")
@allow(OFFICE)
def withdraw(key: str) -> ResponseReturnValue:
    def save(tx: WriteTransaction) -> str:
        invitations.withdraw(tx, key)
        flash(str(_("{name} can no longer sign in.", name=key)))
        return url_for(".index")

    form = Form()
    return form.submit(save) or (
        render_template("failure.html", title=_("That did not work"), message=form.problems[0]),
        422,
    )


@pages.route("/invitation/<token>", methods=["GET", "POST"])
@public
def accept(token: str) -> ResponseReturnValue:
    account, form = invitations.invited(reading(), token), Form()
    confirm_password(form)

    def save(tx: WriteTransaction) -> str:
        invitations.accept(tx, token, form["password"])
        return url_for("spot_checks.index")

    if done := form.submit(save):
        sign_in(account)
    return done or form.page("accounts/accept.html", account=account)
