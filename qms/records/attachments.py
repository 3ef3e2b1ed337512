"""Files kept as evidence. They live in the database, by hash, so that one backup holds everything."""

from sqlmodel import Field, SQLModel

from qms.records import fields as f
from qms.records.kinds import Record, kind
from qms.records.roles import NOBODY
from qms.text import _


@kind("attachments", _("File"), _("Files"), listed=("name", "size"), writers=NOBODY, voidable=False)
class Attachment(Record, table=True):
    sha256: str = f.key(_("SHA-256"))
    name: str = f.code(_("File name"), required=True)
    size: int = f.whole(_("Size"), "bytes", required=True)


class Blob(SQLModel, table=True):
    __tablename__ = "attachment_blob"

    sha256: str = Field(primary_key=True)
    content: bytes


@kind("file-names", _("File's name"), _("Files' names"), listed=("record", "name"), writers=NOBODY, voidable=False)
class FileName(Record, table=True):
    """The name under which a file was uploaded to one record, where the same bytes first came under another."""

    __tablename__ = "file_name"

    record_kind: str = f.code(_("Kind of record"), key=True, required=True)
    record: str = f.prose(_("Record"), key=True, required=True)
    file: str = f.file(_("File"), key=True, required=True)
    name: str = f.code(_("File name"), required=True)
