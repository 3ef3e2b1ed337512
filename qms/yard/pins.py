"""A short PIN with which a builder takes over a shared tablet. It never stands for a password anywhere else."""

import re

from qms.errors import Forbidden, Refused
from qms.records.accounts import Account
from qms.records.roles import Role
from qms.text import _
from qms.yard import accounts
from qms.yard.book import Book
from qms.yard.reader import Reader
from qms.yard.secrets import secret, set_secret

MOST_TRIES = 5


def may_have_pin(account: Account) -> bool:
    """Roles that sign, decide or administer always give their password."""
    return account.roles == [Role.BUILDER]


def has_pin(book: Reader, account: Account) -> bool:
    return may_have_pin(account) and secret(book, f"pin:{account.key}") is not None


def set_pin(book: Book, account: Account, pin: str) -> None:
    if not may_have_pin(account):
        raise Forbidden(_("Only a builder can have a PIN"))
    if not re.fullmatch(r"[0-9]{4,8}", pin):
        raise Refused(_("A PIN has 4 to 8 digits"), "new_password_pin")
    set_secret(book, f"pin:{account.key}", accounts.hasher.hash(pin))
    set_secret(book, f"pin-tries:{account.key}", None)


def try_pin(book: Book, account: Account, pin: str) -> bool:
    """Too many wrong tries in a row delete the PIN, so the caller commits whatever the answer."""
    name, counter = f"pin:{account.key}", f"pin-tries:{account.key}"
    right = has_pin(book, account) and accounts.matches(secret(book, name), pin)
    wrong = 0 if right else int(secret(book, counter) or 0) + 1
    set_secret(book, counter, str(wrong))
    if wrong >= MOST_TRIES:
        set_secret(book, name, None)
    return right
