"""A short PIN with which a builder takes over a shared tablet. A PIN never replaces a password anywhere else."""

import re

from qms.core.errors import Forbidden, Refused
from qms.core.roles import Role
from qms.core.text import _
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from qms.subjects.accounts import services
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.secrets import secret, set_secret

MOST_TRIES = 5


def may_have_pin(account: Account) -> bool:
    """Roles that sign, decide or administer always give their password."""
    return account.roles == [Role.BUILDER]


def has_pin(tx: ReadTransaction, account: Account) -> bool:
    return may_have_pin(account) and secret(tx, f"pin:{account.key}") is not None


def set_pin(tx: WriteTransaction, account: Account, pin: str) -> None:
    if not may_have_pin(account):
        raise Forbidden(_("Only a builder can have a PIN"))
    if not re.fullmatch(r"[0-9]{4,8}", pin):
        raise Refused(_("A PIN has 4 to 8 digits"), "new_password_pin")
    set_secret(tx, f"pin:{account.key}", services.hasher.hash(pin))
    set_secret(tx, f"pin-tries:{account.key}", None)


def try_pin(tx: WriteTransaction, account: Account, pin: str) -> bool:
    """Too many wrong tries in a row delete the PIN, so the caller must commit even if the PIN is wrong."""
    name, counter = f"pin:{account.key}", f"pin-tries:{account.key}"
    right = has_pin(tx, account) and services.matches(secret(tx, name), pin)
    wrong = 0 if right else int(secret(tx, counter) or 0) + 1
    set_secret(tx, counter, str(wrong))
    if wrong >= MOST_TRIES:
        set_secret(tx, name, None)
    return right
