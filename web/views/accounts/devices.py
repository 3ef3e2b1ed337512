"""Remembers who recently gave their password on this device. Only these users may sign in with a PIN on it."""

from flask import Response, after_this_request, current_app, request
from itsdangerous import BadData, URLSafeSerializer

from qms.subjects.accounts.records import Account
from qms.subjects.accounts.services import is_active, password_stamp
from web.common.context import reading

_KEPT_S, _MOST = 30 * 24 * 3600, 20


def _cookie() -> str:
    return f"{current_app.config['SESSION_COOKIE_NAME']}-device"


def _signer() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt="device")


def _seen() -> dict[str, tuple[str, float]]:
    """Map each user name to the stamp of the password that was given, and the time when it was given."""
    try:
        seen = _signer().loads(request.cookies.get(_cookie(), ""))
    except BadData:
        return {}
    return {name: (stamp, at) for name, (stamp, at) in seen.items() if reading().now.timestamp() - at < _KEPT_S}


def known_here() -> list[Account]:
    tx, seen = reading(), _seen()
    accounts = sorted(tx.by_key(Account, seen).values(), key=lambda account: account.name)
    return [each for each in accounts if is_active(tx, each) and seen[each.key][0] == password_stamp(tx, each.key)]


def remember(account: Account) -> None:
    others = [pair for pair in _seen().items() if pair[0] != account.key][1 - _MOST :]
    value = _signer().dumps(
        dict(others) | {account.key: (password_stamp(reading(), account.key), reading().now.timestamp())}
    )

    @after_this_request
    def keep(response: Response) -> Response:
        response.set_cookie(_cookie(), value, max_age=_KEPT_S, httponly=True, samesite="Lax", secure=request.is_secure)
        return response
