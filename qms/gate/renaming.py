"""Gives a mistyped hull or lot another code, and moves every record that names it.

A key never changes in the ledger. So each record whose key holds the code is voided and added again under its new key,
and a `Renaming` says which became which.
"""

from collections.abc import Iterator
from typing import Any

from qms.core.codes import fold
from qms.core.errors import Refused
from qms.core.roles import QA
from qms.core.text import _
from qms.gate.coverage import covers_in
from qms.gate.holds import raised_on
from qms.gate.recompute import recompute
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.reviews import finish_write
from qms.ledger.entries import Entry
from qms.rows import as_dict, make_row
from qms.storage import codes, references
from qms.storage.batch import read_reason
from qms.storage.derived import Finding
from qms.storage.kinds import Kind, kind_of, kinds, subjects_keyed_by_hull
from qms.storage.renamings import RENAMEABLE, Renaming
from qms.storage.row_changes import Draft, Journal, RowChange
from qms.storage.values import Invalid, Words
from qms.storage.write import WriteTransaction

Moves = dict[tuple[str, str], str]
"""The new key of each record or subject, by its kind and its old key."""


def rename(tx: WriteTransaction, space: str, old: str, typed: str, reason: str) -> str:
    """Renames a hull or a lot, and returns the new code. `space` is `hulls` or `lots`."""
    tx.actor.require(QA)
    tx.get_or_raise(references.model_behind(space), old)
    new = _free_code(tx, space, old, typed)
    if not (reason := read_reason(reason, tx.calendar)):
        raise Refused(_("Renaming needs a reason"), "reason")
    finish_write(tx)
    backdated, verdicts = list(tx.backdated), list(tx.verdict_changes)
    moves: Moves = {(space, old): new}
    changes = _with_new_code(tx, space, old, new, moves)
    moves |= {(name, old): new for name in subjects_keyed_by_hull() if space == "hulls"}
    changes |= _with_new_subjects(tx, changes, moves)
    why = f"Renamed {old} to {new}: {reason}"
    moved = [[name, key, moves[name, key]] for name, key in changes if (name, key) in moves]
    tx.put(Renaming, of_kind=space, old_code=old, new_code=new, renamed_at=tx.now, moved=moved)
    for kind in kinds().values():
        own = sorted((c for (name, _key), c in changes.items() if name == kind.name), key=lambda c: c.old.entry)
        tx.replace(kind, [RowChange(None, c.new) if c.old.key != c.new.key else c for c in own], why)
    for kind in reversed(kinds().values()):
        gone = [c.old for (name, _key), c in changes.items() if name == kind.name and c.old.key != c.new.key]
        tx.replace(kind, [RowChange(row, None) for row in gone], why)
    recompute(tx, judged=lambda findings: _follow_causes(tx, findings, moves, why))
    # Nothing was corrected, so there is nothing to confirm or to review.
    tx.journal, tx.backdated, tx.verdict_changes = Journal(), backdated, verdicts
    return new


def _free_code(tx: WriteTransaction, space: str, old: str, typed: str) -> str:
    try:
        new = Words(80).read(typed, tx.calendar)
    except Invalid as error:
        raise Refused(error.message, "new_code") from None
    if space not in RENAMEABLE or new is None or new == old:
        raise Refused(_("Give the new code"), "new_code")
    others = set(codes.look_alikes(tx, space, [new]).get(new, ())) - {old}
    own = codes.reserved(tx, space).get(fold(new)) == old
    used = not own and any(tx.where_in(Entry, "key", [new], kind=kind.name) for kind in codes.kinds_in(space))
    if others or used or codes.is_in_use(tx, space, new):
        raise Refused(_("{code} is taken, or looks the same as a code in use", code=new), "new_code")
    return new


def _with_new_code(
    tx: WriteTransaction, space: str, old: str, new: str, moves: Moves
) -> dict[tuple[str, str], RowChange]:
    """Returns the changes to records that hold the code in a field. Adds each changed key to `moves`."""
    changes = {}
    for kind in kinds().values():
        specs = [
            s
            for s in kind.specs.values()
            if space in (s.refers, s.mentions) or (s.key and codes.space_of(kind) == space)
        ]
        for row in {row.key: row for spec in specs for row in references.rows_naming(tx, kind, spec, old)}.values():
            renamed = _rekeyed(
                kind, row, {spec.name: _swapped(getattr(row, spec.name), old, new, spec.value.widget) for spec in specs}
            )
            changes[kind.name, row.key] = RowChange(row, renamed)
            if renamed.key != row.key:
                moves[kind.name, row.key] = renamed.key
    return changes


def _swapped(value: Any, old: str, new: str, widget: str) -> Any:
    if isinstance(value, dict):
        return {name: new if each == old else each for name, each in value.items()}
    if isinstance(value, list):
        swapped = [new if each == old else each for each in value]
        return sorted(swapped) if widget == "many" else swapped
    return new if value == old else value


def _rekeyed(kind: Kind, row: Any, values: dict[str, Any]) -> Any:
    values = as_dict(row) | values
    return make_row(kind.model, **values | {"key": kind.key_of(values)})


def _with_new_subjects(
    tx: WriteTransaction, changes: dict[tuple[str, str], RowChange], moves: Moves
) -> dict[tuple[str, str], RowChange]:
    """Returns the changes to records that name a moved record by kind and key, such as holds and reviews."""
    found, keys = {}, {key for _name, key in moves}
    for kind in kinds().values():
        rows: list[Any] = []
        for key_field in {"subject", "record"} & kind.specs.keys():
            rows += tx.where_in(kind.model, key_field, keys)
        for name in {"evidence", "links", "reach", "recalled"} & kind.specs.keys():
            # The key of every moved record begins with the code, so a search for that prefix is narrow enough.
            rows += tx.find(kind.model, references.may_start(kind.table.c[name], _stems(keys)))
        for stored in {row.key: row for row in rows}.values():
            row = changes[kind.name, stored.key].new if (kind.name, stored.key) in changes else stored
            if (renamed := _rekeyed(kind, row, dict(_subject_fields(tx, row, moves)))) != row:
                found[kind.name, stored.key] = RowChange(stored, renamed)
    moves |= {name: change.new.key for name, change in found.items() if change.new.key != change.old.key}
    return found


def _stems(keys: set[str]) -> set[str]:
    return {key.partition("|")[0] for key in keys} | {key for key in keys if len(keys) == 1}


def _subject_fields(tx: WriteTransaction, row: Any, moves: Moves) -> Iterator[tuple[str, Any]]:
    def moved(name: str, key: str) -> str:
        return moves.get((name, key), key)

    for kind_field, key_field in (("subject_kind", "subject"), ("record_kind", "record")):
        if key := getattr(row, key_field, None):
            yield key_field, moved(getattr(row, kind_field), key)
            if getattr(row, "cause", None) == raised_on((getattr(row, kind_field), key)):
                yield "cause", raised_on((getattr(row, kind_field), moved(getattr(row, kind_field), key)))
    for field in ("covers", "links", "reach"):
        if listed := getattr(row, field, None):
            yield field, [[name, moved(name, key), *rest] for name, key, *rest in listed]
    if getattr(row, "recalled", None):
        yield "recalled", [moved("hulls", hull) for hull in row.recalled]
    if getattr(row, "evidence", None):
        yield (
            "evidence",
            [
                cover._replace(
                    subject=moved(cover.subject_kind, cover.subject),
                    faults=[fault._replace(key=moved(fault.kind, fault.key)) for fault in cover.faults],
                ).dump()
                for cover in covers_in(row)
            ],
        )


def _follow_causes(tx: WriteTransaction, findings: list[RowChange], moves: Moves, why: str) -> None:
    """A cause's id may contain the old code, so give each nonconformity the id that its findings have now."""

    def identity(row: Finding) -> tuple[str, ...]:
        return row.subject_kind, moves.get((row.subject_kind, row.subject), row.subject), row.judge, row.rule

    now = {identity(change.new): change.new.cause for change in findings if change.new}
    causes = {c.old.cause: now[identity(c.old)] for c in findings if c.old and identity(c.old) in now}
    causes |= {f"{name}:{old}": f"{name}:{new}" for (name, old), new in moves.items()}
    drafts = [
        Draft(kind_of(Nonconformity), {"number": row.key, "cause": causes[row.cause or ""]}, reason=why)
        for row in tx.where_in(Nonconformity, "cause", causes)
    ]
    tx.put_drafts(drafts)
