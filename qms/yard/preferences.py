"""What a person has chosen for themselves. It is no quality record, so it is kept with what stays out of the ledger."""

from qms.yard.book import Book
from qms.yard.reader import Reader
from qms.yard.secrets import secret, set_secret


def language_of(book: Reader, username: str) -> str | None:
    return secret(book, f"language:{username}")


def set_language(book: Book, username: str, code: str) -> None:
    set_secret(book, f"language:{username}", code)
