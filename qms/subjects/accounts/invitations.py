"""An auditor's access: it begins with a link that works once, ends on a set day, and can be withdrawn."""

import hashlib
import secrets
from collections.abc import Mapping
from typing import Any

from qms.core.errors import NotFound, Refused
from qms.core.roles import OFFICE, Role
from qms.core.text import _
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from qms.subjects.accounts.records import Account
from qms.subjects.accounts.secrets import secret, set_secret
from qms.subjects.accounts.services import add_account, change_password, is_active, password_stamp


def new_token() -> str:
    return secrets.token_urlsafe(24)


def _name_of(token: str) -> str:
    return f"invitation:{hashlib.sha256(token.encode()).hexdigest()}"


def invite(tx: WriteTransaction, cells: Mapping[str, Any], token: str) -> Account:
    tx.actor.require(OFFICE)
    asked = {name: cells.get(name) for name in ("username", "name", "expires_on")}
    # Nobody knows this password. The auditor sets their own, which the yard never sees.
    account = add_account(tx, asked | {"roles": [Role.AUDITOR]}, secrets.token_hex())
    if account.expires_on is None or not is_active(tx, account):
        raise Refused(_("Give a last day, today or later"), "expires_on")
    set_secret(tx, _name_of(token), f"{password_stamp(tx, account.key)}:{account.key}")
    return account


def invited(tx: ReadTransaction, token: str) -> Account:
    """The link ends as soon as the account gets a password, by the link or otherwise."""
    stamp, _colon, username = (secret(tx, _name_of(token)) or "").partition(":")
    account = tx.get(Account, username) if stamp == password_stamp(tx, username) else None
    if account is None or not is_active(tx, account) or account.roles != [Role.AUDITOR]:
        raise NotFound(_("This invitation was used, has ended or was withdrawn. Ask the yard for another"))
    return account


def accept(tx: WriteTransaction, token: str, password: str) -> None:
    change_password(tx, invited(tx, token).key, password)
    set_secret(tx, _name_of(token), None)


def auditors(tx: ReadTransaction) -> list[Account]:
    return [account for account in tx.every(Account).values() if Role.AUDITOR in account.roles]


def withdraw(tx: WriteTransaction, username: str) -> None:
    tx.actor.require(OFFICE)
    if username not in {account.key for account in auditors(tx)}:
        raise NotFound(_("“{name}” is no auditor's account", name=username))
    tx.put(Account, "Invitation withdrawn", username=username, disabled=True)
