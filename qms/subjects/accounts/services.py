"""Accounts and their passwords."""

import hashlib
import hmac
import secrets
from collections.abc import Mapping
from functools import cache
from typing import Any

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from qms.core.errors import NotFound, Refused
from qms.core.roles import ADMIN, Actor, Role
from qms.core.text import _, joined
from qms.storage.changes import Draft
from qms.storage.kinds import kind_of
from qms.storage.read import Reader
from qms.storage.write import Book
from qms.subjects.accounts import throttle
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.secrets import secret, set_secret

SHORTEST_PASSWORD = 10
_SETUP_CODE = "setup-code"
_CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
hasher = PasswordHasher()


def actor_for(account: Account) -> Actor:
    return Actor(f"{account.name} ({account.username})", frozenset(map(Role, account.roles)))


def is_active(book: Reader, account: Account) -> bool:
    return not account.disabled and (account.expires_on is None or book.calendar.today <= account.expires_on)


def password_stamp(book: Reader, username: str) -> str:
    """Changes with the password, so that a new password ends the sessions begun with the old."""
    return hashlib.sha256((secret(book, f"password:{username}") or "").encode()).hexdigest()[:16]


@cache
def _decoy() -> str:
    return hasher.hash(secrets.token_hex())


def matches(stored: str | None, password: str) -> bool:
    try:
        # An unknown name takes as long to refuse as a wrong password.
        return hasher.verify(stored or _decoy(), password)
    except (VerificationError, InvalidHashError):
        return False


def authenticate(book: Reader, username: str, password: str) -> Account | None:
    """Refuses to look at the password for a while after several wrong ones."""
    username = " ".join(username.lower().replace("\0", "").split())[:200]
    throttle.count_try(book, username)
    account = book.get(Account, username)
    if not matches(secret(book, f"password:{username}"), password) or account is None or not is_active(book, account):
        return None
    throttle.forgive(book, username)
    return account


def _set_password(book: Book, username: str, password: str) -> None:
    if len(password) < SHORTEST_PASSWORD:
        raise Refused(_("A password needs at least {count} characters", count=SHORTEST_PASSWORD), "password")
    set_secret(book, f"password:{book.need(Account, username).key}", hasher.hash(password))


def change_password(book: Book, username: str, password: str) -> None:
    """For callers that have checked the right to do so."""
    _set_password(book, username, password)
    changes = (book.need(Account, username).password_changes or 0) + 1
    book.put(Account, "New password", username=username, password_changes=changes)


def administrator(book: Reader, username: str) -> Account:
    found = {key: row for key, row in book.every(Account).items() if Role.ADMIN in row.roles and is_active(book, row)}
    if username.lower() not in found:
        raise NotFound(_("“{name}” is no administrator. The yard has: {names}", name=username, names=joined(found)))
    return found[username.lower()]


def add_account(book: Book, cells: Mapping[str, Any], password: str) -> Account:
    """For callers that have checked the right to do so."""
    saved = book.put_drafts([Draft(kind_of(Account), cells, new=True)])
    if not saved.added:
        raise Refused(_("That user name is taken"), "username")
    _set_password(book, saved.keys[0], password)
    return book.need(Account, saved.keys[0])


def change_account(book: Book, draft: Draft, password: str = "") -> None:
    book.actor.require(ADMIN)
    (username,) = book.put_drafts([draft]).keys
    if password:
        change_password(book, username, password)
    lasting = [each for each in book.every(Account).values() if not each.disabled and each.expires_on is None]
    if not any(Role.ADMIN in each.roles for each in lasting):
        raise Refused(_("The yard must keep one administrator whose access does not end"))


def new_setup_code(book: Book) -> str | None:
    """The one-time code with which the first administrator proves access to the server, while there is none."""
    if any(Role.ADMIN in account.roles for account in book.every(Account).values()):
        return None
    code = "-".join("".join(secrets.choice(_CODE_LETTERS) for _letter in range(4)) for _group in range(3))
    set_secret(book, _SETUP_CODE, code)
    return code


def awaits_setup(book: Reader) -> bool:
    return secret(book, _SETUP_CODE) is not None


def first_administrator(book: Book, code: str, cells: Mapping[str, Any], password: str, also_qa: bool) -> Account:
    expected = secret(book, _SETUP_CODE)
    if expected is None or not hmac.compare_digest(expected.encode(), code.strip().upper().encode()):
        raise Refused(_("That is not the code that the server printed when it started"), "code")
    set_secret(book, _SETUP_CODE, None)
    return add_account(book, {**cells, "roles": [Role.ADMIN, *([Role.QA] if also_qa else [])]}, password)
