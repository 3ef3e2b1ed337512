"""Keys, password hashes and personal preferences. They stay out of the ledger, and so out of every export and pack."""

import secrets

from qms.storage.kinds import table_of
from qms.storage.read import Reader
from qms.storage.write import Book
from qms.subjects.accounts.records import Secret

SESSION_KEY = "session-key"
SIGNING_KEY = "signing-key"


def secret(book: Reader, name: str) -> str | None:
    return next((row.value for row in book.among(Secret, "name", [name])), None)


def set_secret(book: Book, name: str, value: str | None) -> None:
    table = table_of(Secret)
    book.connection.execute(table.delete().where(table.c.name == name))
    if value is not None:
        book.connection.execute(table.insert(), {"name": name, "value": value})


def make_secrets(book: Book) -> None:
    set_secret(book, SESSION_KEY, secrets.token_hex(32))
    # Any 32 random bytes are an Ed25519 private key (RFC 8032, 5.1.5).
    set_secret(book, SIGNING_KEY, secrets.token_hex(32))


def language_of(book: Reader, username: str) -> str | None:
    return secret(book, f"language:{username}")


def set_language(book: Book, username: str, code: str) -> None:
    set_secret(book, f"language:{username}", code)
