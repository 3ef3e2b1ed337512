"""Authentication and access by role. A route that does not declare its roles is closed to everyone."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from flask import Flask, current_app, g, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user, login_user
from werkzeug.exceptions import NotFound, Unauthorized

from qms.core.roles import NOBODY, Actor, Roles
from qms.core.text import _
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.services import actor_for, is_active, password_stamp
from qms.subjects.accounts.tokens import token_actor, token_for
from web.common.context import reading
from web.common.links import this_page
from web.common.wire import is_api

View = TypeVar("View", bound=Callable[..., Any])
VISITOR = Actor("visitor", NOBODY)


@dataclass
class User(UserMixin):  # type: ignore[misc]
    account: Account
    stamp: str

    def get_id(self) -> str:
        return f"{self.stamp}:{self.account.key}"


def allow(roles: Roles) -> Callable[[View], View]:
    def mark(view: View) -> View:
        view.roles = roles  # type: ignore[attr-defined]
        return view

    return mark


def public(view: View) -> View:
    view.roles = None  # type: ignore[attr-defined]
    return view


def roles_for(endpoint: str) -> Roles | None:
    """`None` for a route that needs no sign-in."""
    return None if endpoint == "static" else getattr(current_app.view_functions[endpoint], "roles", NOBODY)


def sign_in(account: Account) -> None:
    session.clear()
    login_user(User(account, password_stamp(reading(), account.key)))


def install(app: Flask) -> None:
    LoginManager(app).user_loader(_load)
    app.before_request(_check)


def _load(identity: str) -> User | None:
    stamp, _colon, username = identity.partition(":")
    tx = reading()
    account = tx.get(Account, username)
    if account is None or not is_active(tx, account) or stamp != password_stamp(tx, username):
        return None
    return User(account, stamp)


def _check() -> ResponseReturnValue | None:
    g.actor = VISITOR
    if request.endpoint == "static":
        return None
    if "\0" in request.path:
        # No code contains a NUL character, and PostgreSQL rejects it in a query.
        raise NotFound
    if current_user.is_authenticated and not is_api():
        g.account = current_user.account
        g.actor = actor_for(g.account)
    if request.endpoint is None or (roles := roles_for(request.endpoint)) is None:
        return None
    if is_api():
        g.actor = _bearer()
    elif g.actor is VISITOR:
        # On a redirect, htmx would swap the sign-in page into a half-typed form. On 204 it changes nothing.
        return ("", 204) if "HX-Request" in request.headers else redirect(url_for("signin.sign_in", next=this_page()))
    g.actor.require(roles)
    return None


def _bearer() -> Actor:
    scheme, _space, text = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        raise Unauthorized(str(_("Send a token in the header Authorization: Bearer hb_…")))
    g.token = token_for(reading(), text.strip())
    if g.token is None:
        raise Unauthorized(str(_("This token is unknown, revoked or expired, or its account has lost access")))
    return token_actor(reading(), g.token)
