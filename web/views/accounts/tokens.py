"""API tokens. Users manage their own tokens, and an administrator manages everybody's."""

from dataclasses import replace

from flask import Blueprint, flash, g, url_for
from flask.typing import ResponseReturnValue

from qms.core.roles import ADMIN, EVERYONE
from qms.core.text import _
from qms.storage.declarations import YARD
from qms.storage.kinds import kind_of
from qms.storage.write import WriteTransaction
from qms.subjects.accounts import tokens
from qms.subjects.accounts.records import Token
from web.common.access import allow
from web.common.context import actor, reading
from web.common.controls import Control, control
from web.common.forms import Form
from web.common.slots import tool

pages = Blueprint("tokens", __name__)
KIND = kind_of(Token)
tool(YARD, _("API tokens"), "tokens.index", _("Let a scale, an oven's controller or another program send records."))


@pages.route("/tokens", methods=["GET", "POST"])
@allow(EVERYONE)
def index() -> ResponseReturnValue:
    form, issued = Form({"account": g.account.key, "role": g.account.roles[0]}), []

    def save(tx: WriteTransaction) -> str:
        issued.append(tokens.issue(tx, g.account.key, {"account": g.account.key} | form.cells(KIND)))
        return url_for(".index")

    # Show the token only in this response. A redirect would have to carry it in a cookie or a URL.
    done = form.submit(save)
    if done and not issued:
        return done
    tx = reading()
    mine = [token for token in tx.every(Token).values() if actor().may(ADMIN) or token.account == g.account.key]
    listed = [(token, tokens.works(tx, token)) for token in reversed(mine)]
    return form.page(
        "accounts/api_tokens.html", listed=listed, issued=issued[0] if done else None, controls=_controls(form)
    )


@pages.post("/tokens/<code:key>/revoke")
@allow(EVERYONE)
def revoke(key: str) -> ResponseReturnValue:
    form = Form()

    def save(tx: WriteTransaction) -> str:
        tokens.revoke(tx, g.account.key, key)
        return url_for(".index")

    if done := form.submit(save):
        flash(str(_("Token {number} is revoked.", number=key)))
    return done or form.page("failure.html", title=_("That did not work"), message=form.problems[0])


def _controls(form: Form) -> list[Control]:
    name, account, role, expiry = (control(KIND.specs[n], form) for n in ("name", "account", "role", "expires_on"))
    if actor().may(ADMIN):
        return [name, account, role, expiry]
    return [name, replace(role, options=[option for option in role.options if option[0] in g.account.roles]), expiry]
