"""Uploaded files whose preview is not yet confirmed. They are no records, and are dropped after a day."""

from datetime import datetime

from sqlmodel import Field, SQLModel


class WaitingFile(SQLModel, table=True):
    __tablename__ = "waiting_file"

    sha256: str = Field(primary_key=True)
    at: datetime
    name: str
    content: bytes
