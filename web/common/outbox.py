"""The server's side of entries that wait on a device: see `static/outbox.js`."""

from datetime import timedelta

from flask import current_app, g, request
from itsdangerous import BadData, URLSafeSerializer

from qms.core.errors import Refused
from qms.core.roles import STAFF, Actor, Role
from qms.core.text import _
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.services import actor_for, is_active, password_stamp
from web.common.context import actor, reading

_LONGEST_WAIT = timedelta(days=14)


def _signer() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt="outbox")


def ticket() -> str:
    """Return a signed ticket that says who filled in the form.

    It is no sign-in: an allowed user must still send the entry.
    """
    tx = reading()
    return _signer().dumps([g.account.key, password_stamp(tx, g.account.key), request.path, tx.now.timestamp()])


def author(sent_ticket: str) -> Actor:
    """Who made an entry: the signed-in user, unless its ticket names another."""
    if not sent_ticket:
        return actor()
    tx = reading()
    try:
        username, stamp, path, issued = _signer().loads(sent_ticket)
    except BadData:
        username = None
    if "account" in g and username == g.account.key:
        return actor()
    account = tx.get(Account, username)
    if account and is_active(tx, account) and stamp == password_stamp(tx, account.key):
        fresh = tx.now.timestamp() - issued < _LONGEST_WAIT.total_seconds()
        if fresh and path == request.path:
            return actor_for(account)
    raise Refused(_("Hullbook cannot confirm who made this entry. Check it, and save it under your own name"))


def as_sent(by: Actor) -> Actor:
    """Return the actor to record. If someone else sent the entry, name both people and give only a builder's rights."""
    sender = actor()
    if by == sender:
        return by
    by.require(STAFF)
    return Actor(f"{by.name}, sent by {sender.name}", frozenset({Role.BUILDER}))
