"""Keys, password hashes and personal preferences. They stay out of the ledger, and so out of every export and pack."""

import secrets

from qms.rows import table_of
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from qms.subjects.accounts.records import Secret

SESSION_KEY = "session-key"
SIGNING_KEY = "signing-key"


def secret(tx: ReadTransaction, name: str) -> str | None:
    return next((row.value for row in tx.where_in(Secret, "name", [name])), None)


def set_secret(tx: WriteTransaction, name: str, value: str | None) -> None:
    table = table_of(Secret)
    tx.connection.execute(table.delete().where(table.c.name == name))
    if value is not None:
        tx.connection.execute(table.insert(), {"name": name, "value": value})


def make_secrets(tx: WriteTransaction) -> None:
    set_secret(tx, SESSION_KEY, secrets.token_hex(32))
    # Any 32 random bytes are an Ed25519 private key (RFC 8032, 5.1.5).
    set_secret(tx, SIGNING_KEY, secrets.token_hex(32))


def language_of(tx: ReadTransaction, username: str) -> str | None:
    return secret(tx, f"language:{username}")


def set_language(tx: WriteTransaction, username: str, code: str) -> None:
    set_secret(tx, f"language:{username}", code)
