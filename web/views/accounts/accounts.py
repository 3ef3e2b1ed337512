"""Managing accounts, for the administrator, and changing your own password or PIN."""

from flask import Blueprint, flash, g, render_template, url_for
from flask.typing import ResponseReturnValue

from qms.core.roles import ADMIN, EVERYONE, Role
from qms.core.text import _
from qms.storage.declarations import YARD
from qms.storage.kinds import kind_of
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.accounts import pins, services
from qms.subjects.accounts.records import Account
from web.common.access import allow, sign_in
from web.common.context import reading
from web.common.controls import sections
from web.common.forms import Form, confirm_password, require_own_password
from web.common.slots import tool
from web.views.accounts import devices

pages = Blueprint("accounts", __name__)
KIND = kind_of(Account)
tool(YARD, _("Accounts"), "accounts.index", _("Who may sign in, and in which role."))


@pages.get("/accounts")
@allow(ADMIN)
def index() -> str:
    return render_template("accounts/index.html", accounts=reading().every(Account).values(), kind=KIND)


@pages.route("/new/account", methods=["GET", "POST"])
@allow(ADMIN)
def new() -> ResponseReturnValue:
    form = Form()
    confirm_password(form)

    def save(tx: WriteTransaction) -> str:
        services.add_account(tx, form.cells(KIND), form["password"])
        return url_for(".index")

    return form.submit(save) or form.page(
        "accounts/edit.html", account=None, sections=sections(KIND, form, ["disabled"])
    )


@pages.route("/accounts/<code:key>", methods=["GET", "POST"])
@allow(ADMIN)
def edit(key: str) -> ResponseReturnValue:
    account = reading().get_or_raise(Account, key)
    form = Form(KIND.cells(account, reading().calendar.zone))
    confirm_password(form)

    def save(tx: WriteTransaction) -> str:
        cells = form.cells(KIND) | {"username": key}
        erase = [name for name in ("roles", "expires_on", "disabled") if not cells.get(name)]
        services.change_account(tx, Draft(KIND, cells, reason="Account changed", erase=erase), form["password"])
        return url_for(".index")

    return form.submit(save) or form.page(
        "accounts/edit.html", account=account, sections=sections(KIND, form, ["username"])
    )


@pages.route("/password", methods=["GET", "POST"])
@allow(EVERYONE)
def password() -> ResponseReturnValue:
    form = Form()
    confirm_password(form)
    require_own_password(form, "old_password")

    def save(tx: WriteTransaction) -> str:
        services.change_password(tx, g.account.key, form["password"])
        return url_for("home.today")

    if done := form.submit(save):
        sign_in(g.account)
        flash(str(_("Your password is changed.")))
    return done or form.page("accounts/password.html")


@pages.route("/pin", methods=["GET", "POST"])
@allow(frozenset({Role.BUILDER}))
def pin() -> ResponseReturnValue:
    form = Form()
    require_own_password(form, "old_password")

    def save(tx: WriteTransaction) -> str:
        pins.set_pin(tx, g.account, form["new_password_pin"])
        return url_for("home.today")

    if done := form.submit(save):
        devices.remember(g.account)
        flash(str(_("Your PIN is set.")))
    return done or form.page("accounts/pin.html")
