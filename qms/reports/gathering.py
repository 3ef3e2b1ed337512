"""Collects records, and the related records needed to understand them, by following references and links."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any
from urllib.parse import unquote

from qms.core.codes import natural
from qms.core.standards import LAMINATED
from qms.gate.decisions import CONCEDED_WHOLE
from qms.gate.evidence import Subject, subjects_of
from qms.gate.holds import raised_on
from qms.gate.records.dispositions import Acceptance
from qms.gate.records.nonconformities import Nonconformity
from qms.storage.derived import HullState
from qms.storage.kinds import Kind, kind_of, kinds
from qms.storage.read import ReadTransaction
from qms.subjects.laminating.laminate_tests import tests_for
from qms.subjects.laminating.records import Specimen
from qms.subjects.welding.records import Qualification


@cache
def details_of(parent: Kind) -> list[tuple[Kind, str]]:
    """Return the kinds that are details of `parent`, each with the field that refers to `parent`.

    For example, a calibration is a detail of an instrument.
    """
    return [
        (kind, spec.name)
        for kind in kinds().values()
        for spec in kind.references
        if spec.refers == parent.name and not kind.hull_field and kind is not parent
        if spec.key or (spec.required and kind.numbered and parent.numbered)
    ]


class Gathered:
    def __init__(self, tx: ReadTransaction) -> None:
        self.tx = tx
        self.rows: dict[str, dict[str, Any]] = {name: {} for name in kinds()}
        """By kind's name and key."""
        self.subjects: dict[Subject, None] = {}
        """The hulls that were added with `add_hulls`, and every subject that they depend on."""

    def __getitem__(self, kind_name: str) -> list[Any]:
        return sorted(self.rows[kind_name].values(), key=lambda row: natural(row.key))

    def add_hulls(self, hulls: Collection[str]) -> None:
        """Add every record of these hulls, and of everything that they depend on."""
        for kind in kinds().values():
            if kind.hull_field:
                self.add(kind, self.tx.where_in(kind.model, kind.hull_field, hulls))
        by_kind: dict[str, set[str]] = defaultdict(set)
        for subjects in subjects_of(self.tx, hulls).values():
            for kind_name, key in subjects:
                self.subjects[kind_name, key] = None
                by_kind[kind_name].add(key)
        for kind_name, keys in by_kind.items():
            self.add(kinds()[kind_name], self._behind(kinds()[kind_name], keys))
        # A hull is also judged by laminate tests and welders' qualifications, though no link or field refers to them.
        tests = tests_for(self.tx, self.tx.where_in(HullState, "key", hulls, process=LAMINATED))
        self.add(kind_of(Specimen), (row for each in tests.values() for test in each for row in test.specimens))
        welders = (weld.welder for weld in self.rows["welds"].values())
        self.add(kind_of(Qualification), self.tx.where_in(Qualification, "welder", welders))

    def add_keys(self, kind_name: str, keys: Iterable[str | None]) -> None:
        kind, known = kinds()[kind_name], self.rows[kind_name]
        self.add(kind, self.tx.where_in(kind.model, "key", (key for key in keys if key not in known)))

    def add(self, kind: Kind, rows: Iterable[Any]) -> None:
        """Add the rows, their details, and the records that they refer to. References to hulls are not followed."""
        new = {row.key: row for row in rows if row.key not in self.rows[kind.name]}
        if not new:
            return
        self.rows[kind.name] |= new
        self.add_named(kind, new.values())
        for detail, field in details_of(kind):
            self.add(detail, self.tx.where_in(detail.model, field, new))
        if kind.name in CONCEDED_WHOLE:
            # A concession on a whole subject also covers later hulls. They have no hold that refers to the concession.
            self.add(kind_of(Acceptance), self.tx.where_in(Acceptance, "subject", new, subject_kind=kind.name))
            raised = (raised_on((kind.name, key)) for key in new)
            self.add(kind_of(Nonconformity), self.tx.where_in(Nonconformity, "cause", raised))

    def add_named(self, kind: Kind, rows: Iterable[Any]) -> None:
        named: dict[str, set[str]] = defaultdict(set)
        for row in rows:
            for _column, kind_name, key in kind.referred(row):
                named[kind_name].add(key)
        for kind_name in named.keys() - {"hulls"}:
            self.add_keys(kind_name, named[kind_name])

    def _behind(self, kind: Kind, subjects: set[str]) -> list[Any]:
        """Return the records of these subjects.

        A subject is one record, or all records with a key prefix, like a cut-up.
        """
        rows = self.tx.by_key(kind.model, subjects)
        if len(kind.keys) == 1 or not (groups := subjects - rows.keys()):
            return list(rows.values())
        starts = groups | {unquote(subject.partition("|")[0]) for subject in groups}
        candidates = self.tx.where_in(kind.model, kind.keys[0], starts)
        return [*rows.values(), *(row for row in candidates if not groups.isdisjoint(subjects_for(kind, row)))]


def subjects_for(kind: Kind, row: Any) -> list[str]:
    """Return the subject keys that a judge may use for this record, the most specific first."""
    if len(kind.keys) == 1:
        return [row.key]
    parts = row.key.split("|")
    return [*("|".join(parts[:count]) for count in range(len(parts), 0, -1)), unquote(parts[0])]
