"""Converts the decisions and unanswered corrections that version 0.1.0 stored in another form.

That version bound a decision to a hash of the finding's English wording. This module never computes that hash, because
the wording may have changed. It reads the old table of findings to see which decisions were in force.
"""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.gate.coverage import Cover, FindingVersion, Links, version_of
from qms.gate.evidence import findings_on
from qms.gate.holds import opening_entry
from qms.gate.records.dispositions import Acceptance, Disposed, Disposition
from qms.gate.records.nonconformities import BY_RULE, Nonconformity
from qms.gate.records.reviews import CLEARED
from qms.gate.review_detection import Suspect, Written
from qms.gate.reviews import open_reviews
from qms.ledger.entries import Action, Entry
from qms.storage.derived import Finding
from qms.storage.history import row_of
from qms.storage.kinds import Kind, kind_of, kinds
from qms.storage.row_changes import Draft, Journal, RowChange
from qms.storage.write import WriteTransaction

_HELD_LATER_HULLS = ("lots", "weld-tests", "stability-tests", "swamp-tests")


class OldDecisions:
    """Create this before the yard is judged again, while the table of findings still has its old rows."""

    def __init__(self, tx: WriteTransaction) -> None:
        self._tx = tx
        self._named = tx.find(Disposed, col(Disposed.covers).is_not(None), col(Disposed.evidence).is_(None))
        self._accepted = tx.find(Acceptance, col(Acceptance.evidence).is_(None))
        subjects = {each[:2] for rows in (self._named, self._accepted) for row in rows for each in _marks(row)}
        self._in_force = {version_of(finding) for found in findings_on(tx, subjects).values() for finding in found}

    def bind(self, _changes: list[RowChange]) -> None:
        """Adds evidence to the old decisions.

        Call this after the findings are recomputed, and before holds are placed.
        """
        tx, drafts = self._tx, []
        links = Links(tx, {row.hull for row in self._named})
        found = findings_on(tx, (each[:2] for each in self._in_force))
        rows: list[tuple[Kind, Any]] = [(kind_of(Disposed), row) for row in self._named]
        for kind, row in rows + [(kind_of(Acceptance), row) for row in self._accepted]:
            decided = _added_at(tx, kind.name, row.key)
            covers = [
                _as_seen(tx, finding, decided).dump()
                for each in _marks(row)
                if each in self._in_force
                for finding in found.get(each[:2], ())
                if finding.rule == each.rule
            ]
            cells = {name: getattr(row, name) for name in kind.keys} | {"evidence": covers}
            if kind.model is Disposed:
                cells["links"] = links.to(row.hull, found)
            drafts.append(Draft(kind, cells))
        tx.put_drafts(drafts, automatic=True)


def _marks(row: Disposed | Acceptance) -> list[FindingVersion]:
    if covers := getattr(row, "covers", None):
        return [FindingVersion(*each) for each in covers]
    return [FindingVersion._make(getattr(row, name) for name in FindingVersion._fields)]


def _added_at(tx: WriteTransaction, kind_name: str, key: str) -> int:
    return max(
        (each.number for each in tx.where_in(Entry, "key", [key], kind=kind_name, action=Action.ADD.value)), default=0
    )


def _as_seen(tx: WriteTransaction, finding: Finding, decided: int) -> Cover:
    """Leaves out failing records that were added after the decision. Version 0.1.0 wrongly covered those too."""
    cover = Cover.of(finding, decided)
    seen = [fault for fault in cover.faults if not fault.kind or _added_at(tx, fault.kind, fault.key) < decided]
    return cover._replace(faults=seen)


def review_unanswered(tx: WriteTransaction) -> None:
    """Opens a review for each lot or test whose failure was removed by a correction.

    Version 0.1.0 held the later hulls in that case. Now a review blocks their release.
    """
    suspects: dict[tuple[str, str], Suspect] = {}
    for each in _unanswered(tx):
        suspects.setdefault((each.written.kind.name, each.written.change.row.key), each).causes.update(each.causes)
    if suspects:
        open_reviews(tx, suspects.values(), Journal())


def _unanswered(tx: WriteTransaction) -> Iterator[Suspect]:
    still_fails = sa.exists().where(col(Finding.cause) == col(Nonconformity.cause), col(Finding.verdict) == "fail")
    for row in tx.find(Nonconformity, col(Nonconformity.source) == BY_RULE, ~still_fails):
        name, _colon, key = (row.cause or "").partition(":")
        name = "lots" if name in ("use", "regenerated") else name
        decided = tx.where_in(Disposition, "nonconformity", [row.key])
        if name not in _HELD_LATER_HULLS or any(each.rules and not each.withdrawn_at for each in decided):
            continue
        kind, opened = kinds()[name], opening_entry(tx, row)
        for present in tx.where_in(kind.model, kind.sharing.group[0] if kind.sharing.group else "key", [key]):
            before = [entry for entry in tx.where_in(Entry, "key", [present.key], kind=name) if entry.number < opened]
            if present.entry > opened:
                old = row_of(max(before, key=lambda entry: entry.number)) if before else None
                yield Suspect(Written(kind, RowChange(old, present)), CLEARED, {row.cause or ""})
