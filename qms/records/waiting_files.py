"""Uploads whose preview is not yet confirmed. They are no records, and are not in the ledger."""

from datetime import datetime

from sqlmodel import Field, SQLModel


class WaitingUpload(SQLModel, table=True):
    """The last four fields are for an import of spreadsheets."""

    __tablename__ = "waiting_upload"

    token: str = Field(primary_key=True)
    owner: str
    at: datetime
    choices: str
    """How the files are to be read, as JSON."""
    turn: int
    """How often the preview has been sent back."""
    seen: str | None = None
    """The digest of the preview that was last confirmed."""
    done: str | None = None
    """What the import did, as JSON. It is written in the import's own transaction."""


class WaitingFile(SQLModel, table=True):
    __tablename__ = "waiting_file"

    upload: str = Field(primary_key=True)
    position: int = Field(primary_key=True)
    name: str
    content: bytes
