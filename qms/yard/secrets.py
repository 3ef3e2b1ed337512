"""Keys, codes and password hashes. They stay out of the ledger, and so out of every export and pack."""

import secrets

from qms.records.accounts import Secret
from qms.records.kinds import table_of
from qms.yard.book import Book
from qms.yard.reader import Reader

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
