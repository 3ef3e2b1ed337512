"""Accounts, for the administrator, and one's own password."""

from flask import Blueprint, flash, g, render_template, url_for
from flask.typing import ResponseReturnValue

from qms.records.accounts import Account
from qms.records.kinds import kind_of
from qms.records.roles import ADMIN, EVERYONE, Role
from qms.records.sections import YARD
from qms.text import _
from qms.yard import accounts, pins
from qms.yard.book import Book
from qms.yard.changes import Draft
from web import devices
from web.access import allow, sign_in
from web.context import reading
from web.controls import sections
from web.forms import Form, confirm_password, require_own_password
from web.slots import tool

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

    def save(book: Book) -> str:
        accounts.add_account(book, form.cells(KIND), form["password"])
        return url_for(".index")

    return form.submit(save) or form.page(
        "accounts/edit.html", account=None, sections=sections(KIND, form, ["disabled"])
    )


@pages.route("/accounts/<code:key>", methods=["GET", "POST"])
@allow(ADMIN)
def edit(key: str) -> ResponseReturnValue:
    account = reading().need(Account, key)
    form = Form(KIND.cells(account, reading().calendar.zone))
    confirm_password(form)

    def save(book: Book) -> str:
        cells = form.cells(KIND) | {"username": key}
        erase = [name for name in ("roles", "expires_on", "disabled") if not cells.get(name)]
        accounts.change_account(book, Draft(KIND, cells, reason="Account changed", erase=erase), form["password"])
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

    def save(book: Book) -> str:
        accounts.change_password(book, g.account.key, form["password"])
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

    def save(book: Book) -> str:
        pins.set_pin(book, g.account, form["new_password_pin"])
        return url_for("home.today")

    if done := form.submit(save):
        devices.remember(g.account)
        flash(str(_("Your PIN is set.")))
    return done or form.page("accounts/pin.html")
