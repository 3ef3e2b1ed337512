"""Validates records, stores them and appends them to the ledger. Every form, file, API call and service uses this."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import datetime
from functools import partial
from itertools import count, islice
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.core.errors import Forbidden, Problem, Refused
from qms.core.installed import modules
from qms.core.roles import QA, Actor
from qms.core.text import _, abbreviated_list
from qms.ledger.entries import Action, Entry
from qms.rows import Row, with_value
from qms.storage import codes, references
from qms.storage.appender import Appender
from qms.storage.batch import Batch, read_reason
from qms.storage.bulk import store
from qms.storage.history import overwritten
from qms.storage.kinds import Kind, R, Record, kind_of, kinds
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft, Journal, RowChange, Saved, VerdictChange

AUTOMATIC = "Hullbook"
ChangesByTable = dict[type[Row], list[RowChange]]

Guard = Callable[["WriteTransaction", Sequence[RowChange]], Iterable[Problem]]
_GUARDS: list[tuple[tuple[type[Record], ...], Guard]] = []


class WriteTransaction(ReadTransaction):
    """A write transaction. `Yard.write` judges what was written, and commits, when its block ends."""

    rows_kept = 200_000

    def __init__(self, connection: sa.Connection, now: datetime, actor: Actor) -> None:
        super().__init__(connection, now)
        self.actor = actor
        self.pending: ChangesByTable = defaultdict(list)
        self.verdict_changes: list[VerdictChange] = []
        self.backdated: list[VerdictChange] = []
        """The verdict changes that a written limit caused on earlier work."""
        self.refusal: Refused | None = None
        self.journal = Journal()
        self.reviews: list[str] = []
        """The reviews that this transaction has opened or added to."""
        self.seen: int | None = None
        """The length of the ledger when the author's page was shown. See `qms.gate.staleness`."""
        self._ledger = Appender(connection, now)
        self.start = self._ledger.length
        """The length of the ledger before this transaction."""

    @property
    def length(self) -> int:
        return self._ledger.length

    def enter(self, drafts: Iterable[Draft]) -> Saved:
        """Saves what a person or a program sent, all or nothing, if their role may enter those kinds."""
        return self._save(drafts, self.actor.name, entered=True)

    def put(self, model: type[R], /, reason: str = "", *, erase: Collection[str] = (), **cells: Any) -> R:
        """Adds a record, fills its blanks or, with a reason, changes it. The calling service must check the role."""
        draft = Draft(kind_of(model), cells, reason=reason, erase=erase)
        return self.get_or_raise(model, self.put_drafts([draft]).keys[0])

    def put_many(self, model: type[Record], rows: Iterable[Mapping[str, Any]], reason: str = "") -> Saved:
        return self.put_drafts(Draft(kind_of(model), cells, reason=reason) for cells in rows)

    def put_drafts(self, drafts: Iterable[Draft], *, automatic: bool = False) -> Saved:
        """With `automatic`, the ledger names Hullbook as the author, not the person who caused the write."""
        return self._save(drafts, AUTOMATIC if automatic else self.actor.name, entered=False)

    def void(self, model: type[Record], keys: Iterable[str], reason: str) -> None:
        """Takes records out of the tables. The ledger keeps them."""
        kind = kind_of(model)
        self.actor.require(QA)
        if not kind.voidable:
            raise Forbidden(_("{kind} cannot be voided", kind=kind.plural))
        if not (reason := read_reason(reason, self.calendar)):
            raise Refused(_("Voiding needs a reason"), "reason")
        changes = [RowChange(self.get_or_raise(model, key), None) for key in dict.fromkeys(keys)]
        self._refuse([problem for change in changes for problem in self._overtaken(kind, change)])
        self.replace(kind, changes, reason)
        gone = references.unknown(self, ((kind.referred_to_as, change.old.key) for change in changes))
        in_use = [problem for name, key in sorted(gone) for problem in self._still_named(name, key)]
        self._refuse(in_use or run_guards(self, model, changes))

    def replace(self, kind: Kind, changes: Sequence[RowChange], reason: str) -> None:
        """Writes rows exactly as given, without validation. Only voiding and renaming may use this."""
        written = []
        for change in changes:
            action = Action.VOID if change.new is None else Action.ADD if change.old is None else Action.CORRECT
            self._ledger.append(self.actor.name, action, kind, change.row, reason)
            written.append(change._replace(new=change.new and with_value(change.new, "entry", self.length)))
        self._store(kind, written)

    def next_numbers(self, kind: Kind, how_many: int) -> list[str]:
        """The next free numbers of a numbered kind. The number of a voided record is never used again."""
        added = [col(Entry.action) == Action.ADD, col(Entry.kind) == kind.name]
        last = self.find(Entry, *added, order_by=[col(Entry.number).desc()], limit=1)
        digits = last[0].key.rpartition("-")[2] if last else ""
        numbers: list[str] = []
        candidates = (f"{kind.numbered}-{n:04}" for n in count(int(digits) + 1 if digits.isdecimal() else 1))
        while batch := list(islice(candidates, how_many - len(numbers))):
            used = {entry.key for entry in self.where_in(Entry, "key", batch, kind=kind.name)}
            numbers += [number for number in batch if number not in used]
        return numbers

    def _save(self, drafts: Iterable[Draft], who: str, entered: bool) -> Saved:
        by_kind: dict[Kind, list[Draft]] = defaultdict(list)
        for draft in drafts:
            by_kind[draft.kind].append(draft)
        batches = [Batch(self, kind, entered) for kind in kinds().values() if kind in by_kind]
        if entered:
            for batch in batches:
                self.actor.require(batch.kind.writers)
        refused: set[tuple[str, str]] = set()
        for batch in batches:
            batch.read(self._numbered(batch.kind, by_kind[batch.kind]))
            if who != AUTOMATIC:
                batch.refuse_if(partial(self._overtaken, batch.kind))
            self._store(batch.kind, batch.chain(self._ledger, who, refused))
        problems = [problem for batch in batches for problem in batch.problems]
        self._refuse(problems + [p for batch in batches for p in run_guards(self, batch.kind.model, batch.changes)])
        added, written = sum(batch.added for batch in batches), sum(len(batch.steps) for batch in batches)
        keys = [key for batch in batches for key in batch.keys]
        return Saved(added, written - added, len(keys) - written, keys)

    def _store(self, kind: Kind, changes: list[RowChange]) -> None:
        if not changes:
            return
        self._ledger.flush()
        store(self, kind.model, changes)
        self.pending[kind.model] += changes
        if kind.files:
            self.journal.files += [
                (kind.name, c.new.key, f) for c in changes if c.new for f in kind.files_in(c.new) - kind.files_in(c.old)
            ]
        if kind.writers:
            self.journal.row_changes.setdefault(kind, []).extend(changes)
            codes.keep_spellings(self, kind, changes)
        for hook in _AFTER_STORE:
            hook(self, kind, changes)

    def _overtaken(self, kind: Kind, change: RowChange) -> list[Problem]:
        """Returns problems if the change would overwrite an entry made after the author's page was shown."""
        if self.seen is None or change.old is None or not self.seen < change.old.entry <= self.start:
            return []
        return overwritten(self, kind, change, self.seen)

    def _refuse(self, problems: Sequence[Problem]) -> None:
        if problems:
            # Part of the batch is already in the tables, so this transaction must not commit.
            self.refusal = Refused(problems)
            raise self.refusal

    def _numbered(self, kind: Kind, drafts: list[Draft]) -> list[Draft]:
        if not kind.numbered:
            return drafts
        name = kind.keys[0]
        numbers = iter(self.next_numbers(kind, sum(not draft.cells.get(name) for draft in drafts)))
        return [
            d if d.cells.get(name) else d._replace(cells={**d.cells, name: next(numbers)}, new=True) for d in drafts
        ]

    def _still_named(self, kind_name: str, key: str) -> Iterable[Problem]:
        for kind, spec in references.fields_naming(kind_name):
            if users := [kind.caption(row.key) for row in references.rows_naming(self, kind, spec, key)]:
                message = _(
                    "{key} is still named by {kind}: {names}", key=key, kind=kind.plural, names=abbreviated_list(users)
                )
                yield Problem(message)


StoreHook = Callable[[WriteTransaction, Kind, Sequence[RowChange]], None]
_AFTER_STORE: list[StoreHook] = []


def after_store(hook: StoreHook) -> StoreHook:
    """Registers a function that keeps a derived table in step with each batch of stored rows."""
    _AFTER_STORE.append(hook)
    return hook


def guard(*models: type[Record]) -> Callable[[Guard], Guard]:
    """Registers a guard, which can refuse changes to these tables. A guard also sees voids."""

    def register(function: Guard) -> Guard:
        _GUARDS.append((models, function))
        return function

    return register


def run_guards(tx: "WriteTransaction", model: type[Record], changes: Sequence[RowChange]) -> list[Problem]:
    modules("guards")
    return [problem for models, function in _GUARDS if model in models for problem in function(tx, changes)]


def written_rows(changes: Iterable[RowChange]) -> list[tuple[RowChange, Any]]:
    """Each change that is not a void, with its new row."""
    return [(change, change.new) for change in changes if change.new is not None]
