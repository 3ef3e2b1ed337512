"""What came of each submission, so that one sent twice is carried out once."""

from datetime import datetime

from sqlmodel import Field, SQLModel


class Receipt(SQLModel, table=True):
    digest: str = Field(primary_key=True)
    at: datetime
    result: str
