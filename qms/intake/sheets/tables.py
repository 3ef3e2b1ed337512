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
    """Something that may be evidence was not taken."""

    @property
    def users_match(self) -> Text:
        return _("{place}: {message}", location=self.location, message=self.message) if self.location else self.message

    def __str__(self) -> str:
        return str(self.message)


@dataclass
class Heading:
    position: int
    text: str
    """As the file has it, or the column's letter where it has none."""
    named: bool
    examples: list[str]
    """The first few values. With none, the column is empty."""
    measurement: bool
    """It holds numbers or verdicts, or names a unit."""
    reading: Reading | None = None
    matched: bool = False
    """The user said what it stands for, now or earlier."""
    time_of_day: bool = False
    """It holds the time that goes with another column's date."""
    remarks: list[Text] = field(default_factory=list)

    @property
    def unmatched(self) -> bool:
        return bool(self.examples) and self.reading is None and not self.matched


@dataclass
class Table:
    name: str
    kind: Kind | None = None
    passed_over: Text | None = None
    """Why it is not imported."""
    rows: int = 0
    headings: list[Heading] = field(default_factory=list)
    drafts: list[Draft] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    """Fields whose whole column was refused."""

    def note(self, message: Text, *, serious: bool = False) -> None:
        self.notices.append(Notice(self.name, message, serious))
