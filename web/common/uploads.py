"""Keeps uploaded files between their preview and its confirmation, where every server of the yard finds them."""

import secrets
from collections.abc import Iterable
from datetime import timedelta

import sqlalchemy as sa
from sqlmodel import col
from werkzeug.datastructures import FileStorage

from qms.core.errors import Problem, Refused
from qms.intake import limits
from qms.intake.records import WaitingFile, WaitingUpload
from qms.intake.sheets.options import Source
from qms.rows import table_of
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from web.common.context import actor, reading, writing

KEPT_FOR, MOST_EACH = timedelta(days=1), 10


def sent(files: Iterable[FileStorage]) -> list[Source]:
    """The files of a form, each under a name of its own."""
    sources: dict[str, Source] = {}
    for file in files:
        if file.filename:
            name = "".join(filter(str.isprintable, file.filename))[-150:] or "file"
            name = f"{len(sources) + 1}/{name}" if name in sources else name
            sources[name] = Source(name, file.read(limits.MOST_BYTES + 1))
    return list(sources.values())


def keep(sources: list[Source], field: str, choices: str = "") -> str:
    """Store the files, and return the upload's token. A file that is too large is refused under the form's `field`."""
    for source in sources:
        try:
            limits.check_size(len(source.content))
        except Refused as refusal:
            raise Refused([Problem(refusal.problems[0].message, field, source.name)]) from None
    token = secrets.token_hex(16)
    with writing() as tx:
        _drop_old(tx)
        upload = {"token": token, "owner": tx.actor.name, "at": tx.now, "choices": choices, "turn": 0}
        tx.connection.execute(table_of(WaitingUpload).insert(), upload)
        rows = [{"upload": token, "position": position, **source._asdict()} for position, source in enumerate(sources)]
        tx.connection.execute(table_of(WaitingFile).insert(), rows)
    return token


def find(token: str) -> WaitingUpload | None:
    """Return the upload, if the current user sent it and it has not expired."""
    tx = reading()
    found = tx.where_in(WaitingUpload, "token", [token], owner=actor().name)
    return found[0] if found and found[0].at >= tx.now - KEPT_FOR else None


def files_of(tx: ReadTransaction, token: str) -> list[Source]:
    rows = tx.find(WaitingFile, col(WaitingFile.upload) == token, order_by=[col(WaitingFile.position)])
    return [Source(row.name, row.content) for row in rows]


def update(tx: WriteTransaction, token: str, **values: object) -> None:
    tx.connection.execute(table_of(WaitingUpload).update().where(col(WaitingUpload.token) == token).values(values))


def drop_files(tx: WriteTransaction, tokens: list[str]) -> None:
    tx.connection.execute(table_of(WaitingFile).delete().where(col(WaitingFile.upload).in_(tokens)))


def _drop_old(tx: WriteTransaction) -> None:
    token, at = col(WaitingUpload.token), col(WaitingUpload.at)
    own = sa.select(token).where(col(WaitingUpload.owner) == tx.actor.name).order_by(at.desc())
    old = tx.scalars(own.offset(MOST_EACH - 1)) + tx.scalars(sa.select(token).where(at < tx.now - KEPT_FOR))
    drop_files(tx, old)
    tx.connection.execute(table_of(WaitingUpload).delete().where(token.in_(old)))
