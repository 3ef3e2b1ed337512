"""Takes the drafts of one kind as far as ledger entries, and gathers every problem on the way."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from qms.errors import Problem
from qms.ledger.append import Appender
from qms.ledger.entries import Action, Entry, canonical
from qms.records.kinds import Kind, changed, kinds
from qms.text import _
from qms.yard import codes, references
from qms.yard.changes import Change, Draft
from qms.yard.merging import lacking, overlay, read_draft, read_reason
from qms.yard.reader import Reader


class Step(NamedTuple):
    action: Action
    row: Any
    draft: Draft


class Batch:
    def __init__(self, book: Reader, kind: Kind, entered: bool) -> None:
        self.book, self.kind, self.entered = book, kind, entered
        self.keys: list[str] = []
        self.steps: list[Step] = []
        self.changes: list[Change] = []
        self.problems: list[Problem] = []
        self._stored: dict[str, Any] = {}
        self._bad: set[str] = set()

    @property
    def added(self) -> int:
        return sum(step.action is Action.ADD for step in self.steps)

    def read(self, drafts: list[Draft]) -> None:
        """Rows with one key become one record, so that their order does not matter."""
        kind, calendar, known = self.kind, self.book.calendar, dict[tuple[str, Any], Any]()
        given: dict[str, tuple[Draft, dict[str, Any], list[Problem]]] = {}
        read = [(draft, *read_draft(draft, calendar, self.entered, known)) for draft in drafts]
        if kind.writers:
            codes.match(self.book, kind, read)
        for draft, flat, problems in read:
            if any(name not in flat and kind.specs[name].required for name in kind.keys):
                self.problems += problems + lacking(draft, flat, kind.required, problems)
                continue
            self.keys.append(key := kind.key_of(flat))
            if key in given:
                first, earlier, found = given[key]
                first = first._replace(reason=first.reason or draft.reason, erase=[*first.erase, *draft.erase])
                given[key] = first, flat | earlier, found + problems + self._contradictions(draft, flat, earlier, key)
            else:
                given[key] = draft, flat, problems
        self._stored = self.book.by_key(kind.model, given)
        for key, (draft, flat, problems) in given.items():
            step = self._step(draft, flat, self._stored.get(key), key, problems)
            if problems:
                self.problems += problems
                self._bad.add(key)
            elif step is not None:
                self.steps.append(step)

    def refuse_if(self, objections: Callable[[Change], list[Problem]]) -> None:
        """Asks about each step that would write over a stored row."""
        for step in self.steps if self._stored else ():
            self.problems += objections(Change(self._stored.get(step.row.key), step.row, step.draft.place))

    def chain(self, ledger: Appender, who: str, refused: set[tuple[str, str]]) -> list[Change]:
        """Appends the good rows to the ledger. `refused` gathers the bad ones, whose users need no second message."""
        kind = self.kind
        named = [list(kind.referred(step.row)) for step in self.steps]
        unknown = references.unknown(self.book, {(name, key) for row in named for _column, name, key in row})
        unknown -= {(kind.name, step.row.key) for step in self.steps}
        for (action, row, draft), names in zip(self.steps, named, strict=True):
            if unknown and (strangers := [reference for reference in names if reference[1:] in unknown]):
                self._bad.add(row.key)
                self.problems += [
                    Problem(
                        _("{kind} “{key}” is not on record", kind=kinds()[name].singular, key=key), column, draft.place
                    )
                    for column, name, key in strangers
                    if (name, key) not in refused
                ]
                continue
            ledger.append(who, action, kind, row, draft.reason and read_reason(draft.reason, self.book.calendar))
            written = changed(row, "entry", ledger.length)
            self.changes.append(Change(self._stored.get(row.key), written, draft.place, self.entered))
        refused |= {(kind.referred_to_as, key) for key in self._bad}
        return self.changes

    def _step(self, draft: Draft, flat: dict[str, Any], old: Any, key: str, problems: list[Problem]) -> Step | None:
        kind, action = self.kind, Action.ADD
        if old is not None and not problems:
            flat, altered, objections = overlay(draft, flat, old, self.book.calendar.zone)
            problems += objections
            action = Action.CORRECT if altered else Action.FILL
        if old is None or draft.erase:
            problems += lacking(draft, flat, kind.required, problems)
        if problems:
            return None
        row = kind.build(flat, key)
        if old is not None and changed(row, "entry", old.entry) == old:
            return None
        if kind.key_of(flat) != key:
            problems.append(Problem(_("What identifies a record cannot be erased"), place=draft.place))
        if kind.validate:
            problems += [replace(problem, place=draft.place) for problem in kind.validate(row)]
        if old is None and self.entered and not draft.new and not draft.reason and self._was_voided(row):
            said = _("{name} was voided. Entering it again needs a reason", name=kind.caption(key))
            problems.append(Problem(said, place=draft.place))
        if draft.reason and action is Action.ADD and key not in self._voided:
            draft = draft._replace(reason="")
        return Step(action, row, draft)

    def _contradictions(self, draft: Draft, flat: dict[str, Any], earlier: dict[str, Any], key: str) -> list[Problem]:
        """Two rows that disagree are refused even with a reason, since the order of rows must not matter."""
        said = _("{name} appears twice, with different values", name=self.kind.caption(key))
        return [Problem(said, name, draft.place) for name, value in flat.items() if earlier.get(name, value) != value]

    @cached_property
    def _voided(self) -> dict[str, list[Entry]]:
        groups: dict[str, list[Entry]] = {}
        for entry in self.book.among(Entry, "kind", [self.kind.name], action=Action.VOID.value):
            groups.setdefault(entry.key, []).append(entry)
        return groups

    def _was_voided(self, row: Any) -> bool:
        return any(entry.content == canonical(self.kind.content(row)) for entry in self._voided.get(row.key, ()))
