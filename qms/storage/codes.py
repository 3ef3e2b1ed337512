"""Finds the record that a typed code means, and keeps a second record from getting a code that looks the same."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.core.codes import fold
from qms.core.errors import Problem
from qms.core.text import _, joined
from qms.ledger.entries import Action, Entry
from qms.rows import make_row
from qms.storage.bulk import diff_rows, store
from qms.storage.derived import Spelling
from qms.storage.fields import Spec
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction, cached_query, chunks
from qms.storage.references import model_behind
from qms.storage.renamings import Renaming
from qms.storage.row_changes import Draft, RowChange

Read = tuple[Draft, dict[str, Any], list[Problem]]
"""A draft with its values by column, and its problems so far."""


def space_of(kind: Kind) -> str | None:
    """The name of the kind within which this kind's keys must not look alike. `None` if the key is not such a code."""
    spec = kind.specs[kind.keys[0]]
    if len(kind.keys) > 1 or spec.refers or spec.names or not kind.writers:
        return None
    return "hulls" if spec.name == "hull" else kind.name


def renamings(tx: ReadTransaction) -> list[Renaming]:
    """Oldest first."""
    return sorted(tx.every(Renaming).values(), key=lambda row: row.entry)


@cached_query(Renaming)
def first_codes(tx: ReadTransaction, space: str) -> dict[str, str]:
    """The code under which each renamed hull or lot was first entered, by its present code."""
    first: dict[str, str] = {}
    for row in renamings(tx):
        if row.of_kind == space:
            first[row.new_code] = first.pop(row.old_code, row.old_code)
    return first


@cached_query(Renaming)
def reserved(tx: ReadTransaction, space: str) -> dict[str, str]:
    """Maps each former code of a renamed hull or lot, in folded form, to its present code."""
    present: dict[str, str] = {}
    for row in renamings(tx):
        if row.of_kind == space:
            present = {old: row.new_code if new == row.old_code else new for old, new in present.items()}
            present[fold(row.old_code)] = row.new_code
    return present


def look_alikes(tx: ReadTransaction, space: str, codes: Collection[str]) -> dict[str, list[str]]:
    """Maps each code that is not on record to the keys of the records that it could mean."""
    model = model_behind(space)
    folded = {code: fold(code) for code in set(codes) - tx.by_key(model, codes).keys()}
    spelt = tx.grouped(Spelling, "folded", folded.values(), kind=space)
    plain, former = tx.by_key(model, folded.values()), reserved(tx, space)
    found = {}
    for code, same in folded.items():
        keys = {row.key for row in spelt.get(same, ())} | ({same} if same in plain else set())
        if keys or same in former:
            found[code] = sorted(keys) or [former[same]]
    return found


def resolve_code(tx: ReadTransaction, space: str, code: str) -> str:
    """Returns the key of the only record that looks like `code`.

    Returns `code` if it exists, or has no single match.
    """
    keys = look_alikes(tx, space, [code]).get(code, ())
    return keys[0] if len(keys) == 1 else code


def match(tx: ReadTransaction, kind: Kind, rows: Sequence[Read]) -> None:
    """Changes references and names to their spelling on record. Adds a problem for each new look-alike code."""
    columns = {column: kind.spec_for(column) for column in set().union(*(flat for _draft, flat, _problems in rows))}
    for column, spec in sorted(columns.items()):
        if spec and (spec.names or spec.refers not in ("", "attachments")):
            typed = dict.fromkeys(code for _draft, flat, _problems in rows for code in _listed(flat.get(column)))
            known = _spellings_of_names(tx, spec.names, typed) if spec.names else look_alikes(tx, spec.refers, typed)
            for row in rows if known else ():
                _respell(row, column, known)
    if space := space_of(kind):
        _refuse_twins(tx, space, kind.keys[0], rows)


def _listed(value: Any) -> list[str]:
    return [] if value is None else value if isinstance(value, list) else [value]


def _respell(row: Read, column: str, known: dict[str, list[str]]) -> None:
    draft, flat, problems = row
    spelt = []
    for code in _listed(flat.get(column)):
        keys = known.get(code, [code])
        if len(keys) > 1:
            message = _("“{code}” could mean {codes}. Write one of them exactly", code=code, codes=joined(keys, " / "))
            problems.append(Problem(message, column, draft.location))
        spelt.append(keys[0])
    if spelt:
        flat[column] = sorted(set(spelt)) if isinstance(flat[column], list) else spelt[0]


def _refuse_twins(tx: ReadTransaction, space: str, column: str, rows: Sequence[Read]) -> None:
    typed = dict.fromkeys(flat[column] for _draft, flat, _problems in rows if column in flat)
    stored, taken, first = tx.by_key(model_behind(space), typed), look_alikes(tx, space, typed), dict[str, str]()
    if len(stored) < len(typed):
        first |= _voided_but_named(tx, space)
    for draft, flat, problems in rows:
        if (code := flat.get(column)) is None or code in stored:
            continue
        other = taken[code][0] if code in taken else first.setdefault(fold(code), code)
        if fold(other) != fold(code):
            message = _("{code} was renamed {other}, and its old code cannot be used again", code=code, other=other)
            problems.append(Problem(message, column, draft.location))
        elif other != code:
            message = _(
                "“{code}” looks the same as “{other}”. Write it that way, or use another code", code=code, other=other
            )
            problems.append(Problem(message, column, draft.location))


def _voided_but_named(tx: ReadTransaction, space: str) -> dict[str, str]:
    """The voided codes that a hold or a similar record still names, by their folded form.

    If such a code were entered again with another spelling, the new record would escape the hold.
    """
    names = {kind.name for kind in kinds_in(space)}
    voids = tx.values_where_in(Entry, ["kind", "key"], "action", [Action.VOID.value])
    gone = {key for name, key in voids if name in names}
    named: set[str] = set()
    for kind in kinds().values() if gone else ():
        for spec in (spec for spec in kind.specs.values() if spec.mentions == space and spec.value.widget == "text"):
            named.update(key for (key,) in tx.values_where_in(kind.model, [spec.name], spec.name, gone))
        if {"subject_kind", "subject"} <= kind.specs.keys():
            named.update(tx.grouped(kind.model, "subject", gone, subject_kind=space))
    return {fold(code): code for code in sorted(named) if fold(code) not in reserved(tx, space)}


@cache
def fields_with_names() -> dict[str, list[tuple[Kind, Spec]]]:
    found: dict[str, list[tuple[Kind, Spec]]] = {}
    for kind in kinds().values():
        for spec in kind.specs.values():
            if spec.names and kind.writers:
                found.setdefault(spec.names, []).append((kind, spec))
    return found


def is_in_use(tx: ReadTransaction, space: str, code: str) -> bool:
    if space not in fields_with_names():
        return tx.get(model_behind(space), code) is not None
    columns = (kind.table.c[spec.name] for kind, spec in fields_with_names()[space])
    return any(tx.scalar(sa.select(sa.exists().where(column == code))) for column in columns)


def names_in_use(tx: ReadTransaction, space: str) -> dict[str, list[str]]:
    columns = (kind.table.c[spec.name] for kind, spec in fields_with_names()[space])
    return by_folded({name for column in columns for name in tx.scalars(sa.select(column).distinct()) if name})


def by_folded(codes: Iterable[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for code in sorted(codes):
        found.setdefault(fold(code), []).append(code)
    return found


def _spellings_of_names(tx: ReadTransaction, space: str, typed: Collection[str]) -> dict[str, list[str]]:
    """Usually a few names are typed exactly as they are on record. Checking that is faster than listing all names."""
    if len(typed) <= 3 and all(is_in_use(tx, space, name) for name in typed):
        return {}
    known = by_folded(typed)
    known = {folded: names[:1] for folded, names in known.items()} | names_in_use(tx, space)
    return {name: known[fold(name)] for name in typed if name not in known[fold(name)]}


def keep_spellings(tx: ReadTransaction, kind: Kind, changes: Sequence[RowChange]) -> None:
    if space := space_of(kind):
        keys = {c.row.key for c in changes if (c.old is None or c.new is None) and fold(c.row.key) != c.row.key}
        store(tx, Spelling, _spelling_changes(tx, space, keys))


def diff_spellings(tx: ReadTransaction) -> Iterator[list[RowChange]]:
    """Yields the diffs that make the whole `Spelling` table agree with the records."""
    for space in dict.fromkeys(filter(None, map(space_of, kinds().values()))):
        listed = sa.select(col(Spelling.key)).where(col(Spelling.kind) == space)
        keys = sa.union(listed, *(sa.select(kind.table.c.key) for kind in kinds_in(space)))
        odd = {key for (key,) in tx.streamed(keys) if fold(key) != key} | set(tx.scalars(listed))
        for chunk in chunks(sorted(odd)):
            yield _spelling_changes(tx, space, chunk)


def kinds_in(space: str) -> list[Kind]:
    return [kind for kind in kinds().values() if space_of(kind) == space]


def _spelling_changes(tx: ReadTransaction, space: str, keys: Collection[str]) -> list[RowChange]:
    present = (
        {key for kind in kinds_in(space) for key in tx.by_key(kind.model, keys) if fold(key) != key} if keys else ()
    )
    stored = {row.key: row for row in tx.where_in(Spelling, "folded", map(fold, keys), kind=space) if row.key in keys}
    return diff_rows(stored, {key: make_row(Spelling, kind=space, folded=fold(key), key=key) for key in present})
