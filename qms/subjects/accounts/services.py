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
from qms.storage.kinds import kind_of
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction
from qms.subjects.accounts import throttle
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.secrets import secret, set_secret

SHORTEST_PASSWORD = 10
_SETUP_CODE = "setup-code"
_CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"
hasher = PasswordHasher()


def actor_for(account: Account) -> Actor:
    return Actor(f"{account.name} ({account.username})", frozenset(map(Role, account.roles)))


def is_active(tx: ReadTransaction, account: Account) -> bool:
    return not account.disabled and (account.expires_on is None or tx.calendar.today <= account.expires_on)


def password_stamp(tx: ReadTransaction, username: str) -> str:
    """A value that changes with the password, so that a new password ends the sessions that used the old one."""
    return hashlib.sha256((secret(tx, f"password:{username}") or "").encode()).hexdigest()[:16]


@cache
def _decoy() -> str:
    return hasher.hash(secrets.token_hex())


def matches(stored: str | None, password: str) -> bool:
    try:
        # An unknown name takes as long to refuse as a wrong password.
        return hasher.verify(stored or _decoy(), password)
    except (VerificationError, InvalidHashError):
        return False


def authenticate(tx: ReadTransaction, username: str, password: str) -> Account | None:
    """Returns the account if the password is right. After several wrong passwords, refuses all tries for a while."""
    username = " ".join(username.lower().replace("\0", "").split())[:200]
    throttle.count_try(tx, username)
    account = tx.get(Account, username)
    if not matches(secret(tx, f"password:{username}"), password) or account is None or not is_active(tx, account):
        return None
    throttle.forgive(tx, username)
    return account


def _set_password(tx: WriteTransaction, username: str, password: str) -> None:
    if len(password) < SHORTEST_PASSWORD:
        raise Refused(_("A password needs at least {count} characters", count=SHORTEST_PASSWORD), "password")
    set_secret(tx, f"password:{tx.get_or_raise(Account, username).key}", hasher.hash(password))


def change_password(tx: WriteTransaction, username: str, password: str) -> None:
    """The caller must check that the user may do this."""
    _set_password(tx, username, password)
    changes = (tx.get_or_raise(Account, username).password_changes or 0) + 1
    tx.put(Account, "New password", username=username, password_changes=changes)


def administrator(tx: ReadTransaction, username: str) -> Account:
    found = {key: row for key, row in tx.every(Account).items() if Role.ADMIN in row.roles and is_active(tx, row)}
    if username.lower() not in found:
        raise NotFound(_("“{name}” is no administrator. The yard has: {names}", name=username, names=joined(found)))
    return found[username.lower()]


def add_account(tx: WriteTransaction, cells: Mapping[str, Any], password: str) -> Account:
    """The caller must check that the user may do this."""
    saved = tx.put_drafts([Draft(kind_of(Account), cells, new=True)])
    if not saved.added:
        raise Refused(_("That user name is taken"), "username")
    _set_password(tx, saved.keys[0], password)
    return tx.get_or_raise(Account, saved.keys[0])


def change_account(tx: WriteTransaction, draft: Draft, password: str = "") -> None:
    tx.actor.require(ADMIN)
    (username,) = tx.put_drafts([draft]).keys
    if password:
        change_password(tx, username, password)
    lasting = [each for each in tx.every(Account).values() if not each.disabled and each.expires_on is None]
    if not any(Role.ADMIN in each.roles for each in lasting):
        raise Refused(_("The yard must keep one administrator whose access does not end"))


def new_setup_code(tx: WriteTransaction) -> str | None:
    """Makes the one-time code that proves the first administrator's access to the server.

    Returns `None` if the yard already has an administrator.
    """
    if any(Role.ADMIN in account.roles for account in tx.every(Account).values()):
        return None
    code = "-".join("".join(secrets.choice(_CODE_LETTERS) for _letter in range(4)) for _group in range(3))
    set_secret(tx, _SETUP_CODE, code)
    return code


def awaits_setup(tx: ReadTransaction) -> bool:
    return secret(tx, _SETUP_CODE) is not None


def first_administrator(
    tx: WriteTransaction, code: str, cells: Mapping[str, Any], password: str, also_qa: bool
) -> Account:
    expected = secret(tx, _SETUP_CODE)
    if expected is None or not hmac.compare_digest(expected.encode(), code.strip().upper().encode()):
        raise Refused(_("That is not the code that the server printed when it started"), "code")
    set_secret(tx, _SETUP_CODE, None)
    return add_account(tx, {**cells, "roles": [Role.ADMIN, *([Role.QA] if also_qa else [])]}, password)
