"""Parses the drafts of one kind, merges them with the stored records, and collects every problem."""

from collections.abc import Callable
from dataclasses import replace
from datetime import tzinfo
from functools import cached_property
from typing import Any, NamedTuple

from qms.core.errors import Problem, Refused
from qms.core.text import _
from qms.ledger.entries import Action, Entry, canonical
from qms.rows import with_value
from qms.storage import codes, references
from qms.storage.appender import Appender
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft, RowChange
from qms.storage.values import Calendar, Invalid, Prose


class Step(NamedTuple):
    action: Action
    row: Any
    draft: Draft


class Batch:
    def __init__(self, tx: ReadTransaction, kind: Kind, entered: bool) -> None:
        self.tx, self.kind, self.entered = tx, kind, entered
        self.keys: list[str] = []
        self.steps: list[Step] = []
        self.changes: list[RowChange] = []
        self.problems: list[Problem] = []
        self._stored: dict[str, Any] = {}
        self._bad: set[str] = set()

    @property
    def added(self) -> int:
        return sum(step.action is Action.ADD for step in self.steps)

    def read(self, drafts: list[Draft]) -> None:
        """Parses the drafts into steps. Drafts with the same key are merged, so that their order does not matter."""
        kind, calendar, known = self.kind, self.tx.calendar, dict[tuple[str, Any], Any]()
        given: dict[str, tuple[Draft, dict[str, Any], list[Problem]]] = {}
        read = [(draft, *read_draft(draft, calendar, self.entered, known)) for draft in drafts]
        if kind.writers:
            codes.match(self.tx, kind, read)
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
        self._stored = self.tx.by_key(kind.model, given)
        for key, (draft, flat, problems) in given.items():
            step = self._step(draft, flat, self._stored.get(key), key, problems)
            if problems:
                self.problems += problems
                self._bad.add(key)
            elif step is not None:
                self.steps.append(step)

    def refuse_if(self, objections: Callable[[RowChange], list[Problem]]) -> None:
        """Calls `objections` for each step, and collects the problems. Does nothing if every row is new."""
        for step in self.steps if self._stored else ():
            self.problems += objections(RowChange(self._stored.get(step.row.key), step.row, step.draft.location))

    def chain(self, ledger: Appender, who: str, refused: set[tuple[str, str]]) -> list[RowChange]:
        """Appends the valid rows to the ledger, and returns their changes.

        The keys of invalid rows are added to `refused`, so that a row which refers to them gets no second error
        message.
        """
        kind = self.kind
        named = [list(kind.referred(step.row)) for step in self.steps]
        unknown = references.unknown(self.tx, {(name, key) for row in named for _column, name, key in row})
        unknown -= {(kind.name, step.row.key) for step in self.steps}
        for (action, row, draft), names in zip(self.steps, named, strict=True):
            if unknown and (dangling := [reference for reference in names if reference[1:] in unknown]):
                self._bad.add(row.key)
                self.problems += [
                    Problem(
                        _("{kind} “{key}” is not on record", kind=kinds()[name].singular, key=key),
                        column,
                        draft.location,
                    )
                    for column, name, key in dangling
                    if (name, key) not in refused
                ]
                continue
            ledger.append(who, action, kind, row, draft.reason and read_reason(draft.reason, self.tx.calendar))
            written = with_value(row, "entry", ledger.length)
            self.changes.append(RowChange(self._stored.get(row.key), written, draft.location, self.entered))
        refused |= {(kind.referred_to_as, key) for key in self._bad}
        return self.changes

    def _step(self, draft: Draft, flat: dict[str, Any], old: Any, key: str, problems: list[Problem]) -> Step | None:
        """Merges one draft with its stored row. Returns `None` if nothing changes. Appends any errors to `problems`."""
        kind, action = self.kind, Action.ADD
        if old is not None and not problems:
            flat, altered, objections = overlay(draft, flat, old, self.tx.calendar.zone)
            problems += objections
            action = Action.CORRECT if altered else Action.FILL
        if old is None or draft.erase:
            problems += lacking(draft, flat, kind.required, problems)
        if problems:
            return None
        row = kind.build(flat, key)
        if old is not None and with_value(row, "entry", old.entry) == old:
            return None
        if kind.key_of(flat) != key:
            problems.append(Problem(_("What identifies a record cannot be erased"), location=draft.location))
        if kind.validate:
            problems += [replace(problem, location=draft.location) for problem in kind.validate(row)]
        if old is None and self.entered and not draft.new and not draft.reason and self._was_voided(row):
            message = _("{name} was voided. Entering it again needs a reason", name=kind.caption(key))
            problems.append(Problem(message, location=draft.location))
        if draft.reason and action is Action.ADD and key not in self._voided:
            draft = draft._replace(reason="")
        return Step(action, row, draft)

    def _contradictions(self, draft: Draft, flat: dict[str, Any], earlier: dict[str, Any], key: str) -> list[Problem]:
        """Two rows that disagree are refused even with a reason, since the order of rows must not matter."""
        message = _("{name} appears twice, with different values", name=self.kind.caption(key))
        return [
            Problem(message, name, draft.location) for name, value in flat.items() if earlier.get(name, value) != value
        ]

    @cached_property
    def _voided(self) -> dict[str, list[Entry]]:
        groups: dict[str, list[Entry]] = {}
        for entry in self.tx.where_in(Entry, "kind", [self.kind.name], action=Action.VOID.value):
            groups.setdefault(entry.key, []).append(entry)
        return groups

    def _was_voided(self, row: Any) -> bool:
        return any(entry.content == canonical(self.kind.content(row)) for entry in self._voided.get(row.key, ()))


def read_draft(
    draft: Draft, calendar: Calendar, entered: bool, known: dict[tuple[str, Any], Any] | None = None
) -> tuple[dict[str, Any], list[Problem]]:
    """Returns the draft's values by column, without blanks, and a problem for each invalid value.

    `known` caches the parsed cells of earlier drafts of the same kind, because a file repeats most values. The cache
    uses `id()`, so the caller must keep those drafts alive.
    """
    kind, flat, problems, known = draft.kind, {}, [], {} if known is None else known
    for column, raw in (dict.fromkeys(draft.erase) | dict(draft.cells) if draft.erase else draft.cells).items():
        # 1.0 and 1 are equal but are stored differently, so only text is cached by value.
        cell = column, raw if type(raw) is str else id(raw)
        if cell in known:
            flat[column] = known[cell]
            continue
        spec = kind.spec_for(column)
        if spec is None or (entered and spec.managed):
            problems.append(Problem(_("{kind} have no such field to enter", kind=kind.plural), column, draft.location))
        elif raw is not None and raw != "":
            try:
                if (value := spec.value.read(raw, calendar)) is not None:
                    flat[column] = known[cell] = value
            except Invalid as error:
                problems.append(Problem(error.message, column, draft.location))
    return flat, problems


def lacking(draft: Draft, flat: dict[str, Any], names: list[str], reported: list[Problem]) -> list[Problem]:
    """Returns a problem for each required field in `names` that is blank, unless `reported` already has one."""
    specs = draft.kind.specs
    return [
        Problem(_("{label} is needed", label=specs[name].label), name, draft.location)
        for name in names
        if name not in flat and specs[name].required and not any(problem.column == name for problem in reported)
    ]


def overlay(draft: Draft, flat: dict[str, Any], old: Any, zone: tzinfo) -> tuple[dict[str, Any], bool, list[Problem]]:
    """Merges a draft into a stored record.

    Returns the merged values, whether a stored value changes, and the problems that forbid the change.
    """
    kind = draft.kind
    stored = kind.flatten(old)
    merged = flat | {column: value for column, value in stored.items() if flat.get(column, value) == value}
    for column in draft.erase:
        merged.pop(column, None)
    altered = [column for column, value in stored.items() if merged.get(column) != value]
    name = kind.caption(old.key)
    problems = []
    if draft.new and merged != stored:
        message = _("{name} is already on record. Check the number: nothing was renumbered or overwritten", name=name)
        problems.append(Problem(message, kind.keys[0], draft.location))
    elif altered and draft.seen not in (None, old.entry):
        message = _("Someone else changed {name} in the meantime. Look at it again before you correct it", name=name)
        problems.append(Problem(message, "", draft.location))
    elif altered and not draft.reason.strip():
        cells = kind.cells(old, zone)
        for column in altered:
            message = _("{name} has {value} on record. Changing it needs a reason", name=name, value=cells[column][:80])
            problems.append(Problem(message, column, draft.location))
    return merged, bool(altered), problems


def read_reason(typed: str, calendar: Calendar) -> str:
    try:
        return Prose(2000).read(typed, calendar) or ""
    except Invalid as error:
        raise Refused(error.message, "reason") from None
