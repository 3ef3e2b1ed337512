"""Issues, checks and revokes API tokens."""

import hashlib
import secrets
from collections.abc import Mapping
from typing import Any

from qms.core.errors import Refused
from qms.core.roles import ADMIN, Actor, Role
from qms.core.text import _
from qms.storage.read import Reader
from qms.storage.write import Book
from qms.subjects.accounts.records import Account, Token
from qms.subjects.accounts.secrets import secret, set_secret
from qms.subjects.accounts.services import actor_for, is_active


def _secret_name(text: str) -> str:
    # A token is 256 random bits, so a slow hash would add nothing.
    return f"token:{hashlib.sha256(text.encode()).hexdigest()}"


def _require_own(book: Book, asker: str, token: Token) -> None:
    if token.account != asker:
        book.actor.require(ADMIN)


def issue(book: Book, asker: str, cells: Mapping[str, Any]) -> str:
    """Gives the token's text, which is never seen again. Only an administrator issues one for another's account."""
    given: dict[str, Any] = {name: cells.get(name) for name in ("name", "account", "role", "expires_on")}
    token = book.put(Token, **given)
    _require_own(book, asker, token)
    if token.role not in book.need(Account, token.account).roles:
        raise Refused(_("A token can only have a role that its account has"), "role")
    if token.expires_on is not None and token.expires_on < book.calendar.today:
        raise Refused(_("That day has passed"), "expires_on")
    text = f"hb_{secrets.token_urlsafe(32)}"
    set_secret(book, _secret_name(text), token.key)
    return text


def revoke(book: Book, asker: str, number: str) -> None:
    token = book.need(Token, number)
    _require_own(book, asker, token)
    if token.revoked_at is None:
        book.put(Token, number=number, revoked_at=book.now)


def works(book: Reader, token: Token) -> bool:
    account = book.every(Account)[token.account]
    expired = token.expires_on is not None and token.expires_on < book.calendar.today
    return token.revoked_at is None and not expired and is_active(book, account) and token.role in account.roles


def token_for(book: Reader, text: str) -> Token | None:
    """The token with that text, while it works."""
    token = book.get(Token, secret(book, _secret_name(text)))
    return token if token is not None and works(book, token) else None


def token_actor(book: Reader, token: Token) -> Actor:
    person = actor_for(book.every(Account)[token.account])
    return Actor(f"{person.name}, API token {token.number} ({token.name})", frozenset({Role(token.role)}))
