"""What an installation notes about itself, outside the ledger."""

from datetime import datetime

import sqlalchemy as sa
from sqlmodel import Field

from qms.rows import Row, table_of

LAST_BACKUP, EDITION, VERSION, CLOCK, TWINS = "last-backup", "edition", "version", "clock", "twins"


class Note(Row, table=True):
    """A value that must not add a ledger entry, such as the time of the last backup."""

    __tablename__ = "upkeep_note"

    name: str = Field(primary_key=True)
    value: str


_NOTES = table_of(Note)
_READ = sa.select(_NOTES.c.value).where(_NOTES.c.name == sa.bindparam("name"))


def note(connection: sa.Connection, name: str) -> str | None:
    return connection.execute(_READ, {"name": name}).scalar()


def set_note(connection: sa.Connection, name: str, value: str) -> None:
    connection.execute(_NOTES.delete().where(_NOTES.c.name == name))
    connection.execute(_NOTES.insert(), {"name": name, "value": value})


def last_backup(connection: sa.Connection) -> datetime | None:
    when = note(connection, LAST_BACKUP)
    return datetime.fromisoformat(when) if when else None
