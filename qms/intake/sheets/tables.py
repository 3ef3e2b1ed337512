"""A file or sheet as it was understood."""

from dataclasses import dataclass, field
from typing import NamedTuple

from qms.core.errors import Problem
from qms.core.text import Text, _
from qms.intake.sheets.headings import Reading
from qms.storage.kinds import Kind
from qms.storage.row_changes import Draft


class Notice(NamedTuple):
    location: str
    message: Text
    serious: bool = False
    """True if the import skipped something that may be evidence."""

    @property
    def with_location(self) -> Text:
        return _("{place}: {message}", place=self.location, message=self.message) if self.location else self.message

    def __str__(self) -> str:
        return str(self.with_location)


@dataclass
class Heading:
    position: int
    text: str
    """The heading in the file, or the column's letter if it has no heading."""
    named: bool
    examples: list[str]
    """The first few values. The list is empty if the column is empty."""
    measurement: bool
    """True if the column holds numbers or verdicts, or its heading names a unit."""
    reading: Reading | None = None
    matched: bool = False
    """True if the user matched the column, in this import or an earlier one."""
    time_of_day: bool = False
    """True if the column holds the time that goes with another column's date."""
    remarks: list[Text] = field(default_factory=list)

    @property
    def unmatched(self) -> bool:
        return bool(self.examples) and self.reading is None and not self.matched


@dataclass
class Table:
    name: str
    kind: Kind | None = None
    passed_over: Text | None = None
    """The reason why the table is not imported."""
    rows: int = 0
    headings: list[Heading] = field(default_factory=list)
    drafts: list[Draft] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    """Fields whose whole column was refused."""

    def note(self, message: Text, *, serious: bool = False) -> None:
        self.notices.append(Notice(self.name, message, serious))
