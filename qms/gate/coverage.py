"""Decides which findings a disposition covers: the evidence that the QA manager saw, unless it has become worse."""

from collections.abc import Collection, Container, Iterable
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, NamedTuple

from qms.core.codes import natural
from qms.core.faults import Fault, all_seen
from qms.core.text import plain
from qms.gate.evidence import Subject
from qms.gate.judging import faults_in, judge_named, needs_a_repeat
from qms.gate.records.dispositions import HISTORY, MENDING, SCRAP, Acceptance, Disposed, Disposition
from qms.ledger.entries import Action, Entry
from qms.register.materials import Lot
from qms.storage.derived import Finding, Link
from qms.storage.kinds import kinds
from qms.storage.read import ReadTransaction


class FindingVersion(NamedTuple):
    """A finding at its present values."""

    subject_kind: str
    subject: str
    rule: str
    fingerprint: str


def version_of(row: Finding) -> FindingVersion:
    return FindingVersion(row.subject_kind, row.subject, row.rule, row.fingerprint)


class Cover(NamedTuple):
    """A copy of one finding, as it was when the QA manager decided."""

    subject_kind: str
    subject: str
    rule: str
    faults: list[Fault]
    needs_concession: bool
    entry: int
    """The length of the ledger at that time."""

    @classmethod
    def of(cls, finding: Finding, entry: int) -> "Cover":
        return cls(*version_of(finding)[:3], faults_in(finding), finding.needs_concession, entry)

    def dump(self) -> dict[str, Any]:
        return self._asdict() | {"faults": [list(fault) for fault in self.faults]}


def covers_in(row: Disposed | Acceptance) -> list[Cover]:
    return [Cover(**each)._replace(faults=[Fault(*fault) for fault in each["faults"]]) for each in row.evidence or ()]


class Links:
    """The links of some hulls. They are read in one query, and only if someone asks."""

    def __init__(self, tx: ReadTransaction, hulls: Collection[str]) -> None:
        self._tx, self._hulls = tx, hulls

    @cached_property
    def _by_hull(self) -> dict[str, list[Link]]:
        return self._tx.grouped(Link, "hull", self._hulls)

    def to(self, hull: str, subjects: Container[Subject]) -> list[list[str]]:
        """Returns each link from the hull to these subjects, as [subject kind, subject key, part of the hull, kg]."""
        found: dict[tuple[str, str, str], Decimal] = {}
        for link in self._by_hull.get(hull, ()):
            if (link.subject_kind, link.subject) in subjects:
                for part in link.via or [""]:
                    way = link.subject_kind, link.subject, part
                    found[way] = found.get(way, Decimal()) + (link.kg or 0)
        return [[*way, plain(kg)] for way, kg in sorted(found.items())]

    def seen_by(self, named: Disposed, subject: Subject) -> bool:
        """Whether the hull rests on the subject no more than at the decision: no later weld, and no greater weight.

        A blank weight is stored as 0. It may stand for any weight, so it is never less than a known one.
        """
        if named.links is None or subject[0] == "hulls":
            return True
        seen = {tuple(way): Decimal(kg) for *way, kg in named.links}
        weights = ((Decimal(kg), seen.get(tuple(way), -1)) for *way, kg in self.to(named.hull, [subject]))
        return all(now == then or 0 < now < then for now, then in weights)


class Decision(NamedTuple):
    """A disposition, together with its row for one hull."""

    named: Disposed
    disposition: Disposition

    @property
    def awaits_inspection(self) -> bool:
        return self.disposition.action in MENDING and self.named.passed_at is None


class Coverage:
    """The dispositions in force on some hulls and findings."""

    def __init__(self, tx: ReadTransaction, hulls: Collection[str], findings: Iterable[Finding]) -> None:
        named = tx.where_in(Disposed, "hull", hulls)
        accepted = tx.where_in(Acceptance, "subject", (f.subject for f in findings if f.subject_kind != "hulls"))
        found = tx.where_in(Disposition, "key", [row.disposition for row in named] + [a.disposition for a in accepted])
        in_force = {row.key: row for row in found if row.withdrawn_at is None}
        self._tx, self._answers = tx, dict[FindingVersion, Disposition | None]()
        self._decisions: dict[str, list[Decision]] = {}
        for row in sorted(named, key=lambda each: natural(each.disposition)):
            if row.disposition in in_force:
                self._decisions.setdefault(row.hull, []).append(Decision(row, in_force[row.disposition]))
        self.links = Links(tx, self._decisions)
        lots = tx.by_key(Lot, (row.subject for row in accepted if row.subject_kind == "lots"))
        self._accepted: dict[str, list[tuple[Acceptance, Disposition]]] = {}
        for each in accepted:
            made = in_force.get(each.disposition)
            # If a lot was corrected to another material, the old material's concession no longer covers the lot.
            if made and made.material in (None, each.subject in lots and lots[each.subject].material):
                self._accepted.setdefault(each.subject, []).append((each, made))

    def decisions(self, hull: str) -> list[Decision]:
        """Oldest first."""
        return self._decisions.get(hull, [])

    def scrapped(self, hull: str) -> bool:
        return any(decision.disposition.action == SCRAP for decision in self.decisions(hull))

    def accepting(self, finding: Finding) -> Disposition | None:
        """The disposition that covers a finding for every hull."""
        if finding.subject in self._accepted and version_of(finding) not in self._answers:
            covering = (made for row, made in self._accepted[finding.subject] if self.is_covered(finding, row))
            self._answers[version_of(finding)] = next(covering, None)
        return self._answers.get(version_of(finding))

    def covering(self, hull: str, finding: Finding, *, history: bool = True) -> Disposition | None:
        """Returns the disposition that covers the finding for this hull, if there is one.

        A "Left before the start date" decision counts only while `history` is true.
        """
        for decision in reversed(self.decisions(hull)):
            counts = not decision.awaits_inspection and (history or decision.disposition.action != HISTORY)
            # The inspection passed because of a repeated test. If the old failure is back, that test is gone.
            undone = decision.disposition.action in MENDING and needs_a_repeat(self._tx, hull, finding)
            if counts and not undone and self.is_covered_for_hull(finding, decision.named):
                return decision.disposition
        return self.accepting(finding)

    def is_covered(self, finding: Finding, by: Disposed | Acceptance) -> bool:
        return any(self._still_covers(cover, finding) for cover in covers_in(by))

    def is_covered_for_hull(self, finding: Finding, named: Disposed) -> bool:
        return self.is_covered(finding, named) and self.links.seen_by(named, (finding.subject_kind, finding.subject))

    def _still_covers(self, cover: Cover, finding: Finding) -> bool:
        """Whether `cover` still applies to the finding.

        A decision against the yard's own limit does not cover a finding against a class rule.
        """
        if cover[:3] != version_of(finding)[:3] or (finding.needs_concession and not cover.needs_concession):
            return False
        return all_seen(faults_in(finding), cover.faults) and not self._entered_again(finding, cover.entry)

    def _entered_again(self, finding: Finding, since: int) -> bool:
        """Whether a record behind the finding was voided after the ledger entry `since`.

        A record that is entered again has its old key, but the QA manager never saw the new record.
        """
        voids = self._voids
        return bool(voids) and any(voids.get(record, 0) > since for record in records_behind(finding))

    @cached_property
    def _voids(self) -> dict[tuple[str, str], int]:
        found = self._tx.values_where_in(Entry, ["number", "kind", "key"], "action", [Action.VOID.value])
        return {(kind, key): number for number, kind, key in sorted(map(tuple, found))}


def records_behind(finding: Finding) -> set[tuple[str, str]]:
    """The kind and key of each record that the finding's faults name, and of the subject's own records."""
    own = {(name, finding.subject) for name in _own_kinds(finding.judge)}
    return own | {(fault.kind, fault.key) for fault in faults_in(finding) if fault.kind}


@cache
def _own_kinds(judge_name: str) -> list[str]:
    judge = judge_named(judge_name)
    if judge.subject_kind != "hulls":
        return [judge.subject_kind]
    return [kind.name for kind in kinds().values() if kind.begins_hull or (kind.builds and kind.keys == ["hull"])]
