"""Issues, checks and revokes API tokens."""

import hashlib
import secrets
from collections.abc import Mapping
from typing import Any

from qms.core.errors import Refused
from qms.core.roles import ADMIN, Actor, Role
from qms.core.text import _
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from qms.subjects.accounts.records import Account, Token
from qms.subjects.accounts.secrets import secret, set_secret
from qms.subjects.accounts.services import actor_for, is_active


def _secret_name(text: str) -> str:
    # A token is 256 random bits, so a slow hash would add nothing.
    return f"token:{hashlib.sha256(text.encode()).hexdigest()}"


def _require_own(tx: WriteTransaction, asker: str, token: Token) -> None:
    if token.account != asker:
        tx.actor.require(ADMIN)


def issue(tx: WriteTransaction, asker: str, cells: Mapping[str, Any]) -> str:
    """Returns the token's text, which is not stored. Only an administrator may issue a token for another account."""
    given: dict[str, Any] = {name: cells.get(name) for name in ("name", "account", "role", "expires_on")}
    token = tx.put(Token, **given)
    _require_own(tx, asker, token)
    if token.role not in tx.get_or_raise(Account, token.account).roles:
        raise Refused(_("A token can only have a role that its account has"), "role")
    if token.expires_on is not None and token.expires_on < tx.calendar.today:
        raise Refused(_("That day has passed"), "expires_on")
    text = f"hb_{secrets.token_urlsafe(32)}"
    set_secret(tx, _secret_name(text), token.key)
    return text


def revoke(tx: WriteTransaction, asker: str, number: str) -> None:
    token = tx.get_or_raise(Token, number)
    _require_own(tx, asker, token)
    if token.revoked_at is None:
        tx.put(Token, number=number, revoked_at=tx.now)


def works(tx: ReadTransaction, token: Token) -> bool:
    account = tx.every(Account)[token.account]
    expired = token.expires_on is not None and token.expires_on < tx.calendar.today
    return token.revoked_at is None and not expired and is_active(tx, account) and token.role in account.roles


def token_for(tx: ReadTransaction, text: str) -> Token | None:
    """The token with that text, if it is still valid."""
    token = tx.get(Token, secret(tx, _secret_name(text)))
    return token if token is not None and works(tx, token) else None


def token_actor(tx: ReadTransaction, token: Token) -> Actor:
    person = actor_for(tx.every(Account)[token.account])
    return Actor(f"{person.name}, API token {token.number} ({token.name})", frozenset({Role(token.role)}))
