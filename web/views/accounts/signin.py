"""Signing in and out, and a new yard's first administrator."""

from flask import Blueprint, abort, current_app, flash, redirect, request, session, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import Refused
from qms.core.roles import EVERYONE, ROLE_NAMES, Role
from qms.core.text import _
from qms.storage.write import WriteTransaction
from qms.subjects.accounts import pins, services
from qms.subjects.accounts.records import Account
from web.common import access
from web.common.context import reading, writing
from web.common.forms import Form, confirm_password
from web.common.links import local_path
from web.views.accounts import devices

pages = Blueprint("signin", __name__)


def _onward() -> ResponseReturnValue:
    return redirect(local_path(request.args.get("next"), url_for("home.today")), 303)


@pages.route("/sign-in", methods=["GET", "POST"])
@access.public
def sign_in() -> ResponseReturnValue:
    if services.awaits_setup(reading()):
        return redirect(url_for(".setup"))
    form, known = Form({"username": request.args.get("as")}), devices.known_here()
    chosen = next((account for account in known if account.key == form["username"]), None)
    if form.sent:
        try:
            access.sign_in(
                _by_pin(chosen, form["pin_password"]) if "pin_password" in form.values else _by_password(form)
            )
            return _onward()
        except Refused as error:
            form.problems += error.problems
    by_pin = chosen is not None and "password" not in (*request.args, *request.form) and pins.has_pin(reading(), chosen)
    return form.page("accounts/sign_in.html", role_names=ROLE_NAMES, known=known, chosen=chosen, by_pin=by_pin)


def _by_password(form: Form) -> Account:
    account = services.authenticate(reading(), form["username"], form["password"])
    if account is None:
        raise Refused(_("The user name or the password is wrong, or the account is closed"))
    devices.remember(account)
    return account


def _by_pin(account: Account | None, pin: str) -> Account:
    if account is not None:
        with writing() as tx:
            if pins.try_pin(tx, account, pin):
                return account
    raise Refused(_("That PIN is wrong"))


@pages.post("/sign-in/demo/<role>")
@access.public
def demo(role: str) -> ResponseReturnValue:
    if not current_app.config["DEMO"] or role not in set(Role):
        abort(404)
    access.sign_in(reading().get_or_raise(Account, role))
    return _onward()


@pages.post("/sign-out")
@access.allow(EVERYONE)
def sign_out() -> ResponseReturnValue:
    session.clear()
    return redirect(url_for(".sign_in"), 303)


@pages.route("/setup", methods=["GET", "POST"])
@access.public
def setup() -> ResponseReturnValue:
    if not services.awaits_setup(reading()):
        return redirect(url_for(".sign_in"))
    form, made = Form({"also_qa": "yes"}), []
    confirm_password(form)

    def save(tx: WriteTransaction) -> str:
        cells = {"username": form["username"], "name": form["name"]}
        made.append(services.first_administrator(tx, form["code"], cells, form["password"], form["also_qa"] == "yes"))
        return url_for("home.today")

    done = form.submit(save)
    if done and made:
        access.sign_in(made[0])
        flash(str(_("Your account is ready. Add your colleagues under More, Accounts.")))
    return done or form.page("accounts/setup.html")
