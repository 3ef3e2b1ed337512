"""The yard, as one request sees it."""

from contextlib import AbstractContextManager, ExitStack

from flask import Flask, current_app, g

from qms.core.roles import Actor
from qms.gate.yard import Yard
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction


def install(app: Flask, the_yard: Yard) -> None:
    app.extensions["yard"] = the_yard
    app.teardown_request(lambda _error: _stop_reading())


def yard() -> Yard:
    found: Yard = current_app.extensions["yard"]
    return found


def actor() -> Actor:
    found: Actor = g.actor
    return found


def reading() -> ReadTransaction:
    """Return the request's read transaction. A new one is started after a write."""
    if "reader" not in g:
        g.reading = ExitStack()
        g.reader = g.reading.enter_context(yard().read())
    reader: ReadTransaction = g.reader
    return reader


def writing(*, dry_run: bool = False, by: Actor | None = None) -> AbstractContextManager[WriteTransaction]:
    _stop_reading()
    return yard().write(by or actor(), dry_run=dry_run)


def _stop_reading() -> None:
    if g.pop("reader", None) is not None:
        g.reading.close()
