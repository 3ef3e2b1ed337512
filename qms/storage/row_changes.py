"""The inputs and results of a write: drafts, changed rows and the transaction's journal."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qms.core.errors import Problem
from qms.core.text import Text
from qms.storage.derived import Finding, Link
from qms.storage.kinds import Kind


class Draft(NamedTuple):
    """One record as it was typed or read: text or typed values, by column."""

    kind: Kind
    cells: Mapping[str, Any]
    location: str = ""
    """Where the draft came from, such as a file and row. Error messages show this."""
    reason: str = ""
    """Needed to change or erase a value."""
    new: bool = False
    """The author means to add a record, so an existing record with this key is a conflict."""
    erase: Collection[str] = ()
    """Columns to make blank. A blank cell never erases."""
    seen: int | None = None
    """The ledger entry that the author saw. A correction is refused if the record has a later entry."""


class RowChange(NamedTuple):
    """A row before and after a write. `old` is `None` when it was added, and `new` when it was voided."""

    old: Any
    new: Any
    location: str = ""
    entered: bool = False
    """True if the change came from a form, a file or the API, and not from a service."""

    @property
    def row(self) -> Any:
        return self.old if self.new is None else self.new

    def problem(self, message: Text, column: str = "") -> Problem:
        return Problem(message, column, self.location)


def versions(changes: Iterable[RowChange], *fields: str) -> list[Any]:
    """The old and new rows of each change. With `fields`, an update counts only if it changed one of those fields."""
    rows = []
    for old, new, _location, _entered in changes:
        if old is None or new is None:
            rows.append(new if old is None else old)
        elif not fields or any(getattr(old, name) != getattr(new, name) for name in fields):
            rows += old, new
    return rows


class Saved(NamedTuple):
    added: int
    updated: int
    unchanged: int
    keys: list[str]
    """The key of each draft, kind by kind."""


class VerdictChange(NamedTuple):
    subject_kind: str
    subject: str
    rule: str
    before: str
    after: str
    message: Text


FindingKey = tuple[str, str, str, str]
"""The kind of subject, the subject, the judge and the rule."""


@dataclass
class Journal:
    """What a transaction has done so far, for the checks that are made once at its end."""

    row_changes: dict[Kind, list[RowChange]] = field(default_factory=dict)
    """The changes to the kinds that users can enter."""
    findings: dict[FindingKey, Finding | None] = field(default_factory=dict)
    """Each finding that changed, as it was at the start."""
    hulls: dict[str, RowChange] = field(default_factory=dict)
    """Each hull whose row in the register changed, from its state at the start to its latest state."""
    links_cut: list[Link] = field(default_factory=list)
    files: list[tuple[str, str, str]] = field(default_factory=list)
    """The kind and key of each record that was given a file, and the file's hash."""
    unrecalled: set[str] = field(default_factory=set)
    verdicts: list[VerdictChange] = field(default_factory=list)


def net_changes(changes: Iterable[RowChange]) -> list[RowChange]:
    """One change for each record, from its first state to its last."""
    found: dict[str, RowChange] = {}
    for change in changes:
        earlier = found.get(change.row.key)
        found[change.row.key] = change._replace(old=earlier.old) if earlier else change
    return [change for change in found.values() if change.old is not None or change.new is not None]
