"""Which findings a disposition covers. It covers the values then recorded, and no others."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from qms.ordering import natural
from qms.records.derived import Finding
from qms.records.dispositions import HISTORY, MENDING, SCRAP, Acceptance, Disposed, Disposition
from qms.records.materials import Lot
from qms.yard.reader import Reader


class Mark(NamedTuple):
    """A finding at its present values."""

    subject_kind: str
    subject: str
    rule: str
    fingerprint: str


def mark(row: Finding | Acceptance) -> Mark:
    return Mark(row.subject_kind, row.subject, row.rule, row.fingerprint)


class Decision(NamedTuple):
    """A disposition as it bears on one hull."""

    named: Disposed
    disposition: Disposition

    @property
    def awaits_inspection(self) -> bool:
        return self.disposition.action in MENDING and self.named.passed_at is None

    @property
    def marks(self) -> set[Mark]:
        return {Mark(*each) for each in self.named.covers or ()}


class Coverage:
    """The dispositions in force on some hulls and findings."""

    def __init__(self, book: Reader, hulls: Collection[str], findings: Iterable[Finding | Mark]) -> None:
        named = book.among(Disposed, "hull", hulls)
        accepted = book.among(Acceptance, "subject", (f.subject for f in findings if f.subject_kind != "hulls"))
        found = book.among(Disposition, "key", [row.disposition for row in named] + [a.disposition for a in accepted])
        in_force = {row.key: row for row in found if row.withdrawn_at is None}
        self._decisions: dict[str, list[Decision]] = {}
        for row in sorted(named, key=lambda each: natural(each.disposition)):
            if row.disposition in in_force:
                self._decisions.setdefault(row.hull, []).append(Decision(row, in_force[row.disposition]))
        lots = book.by_key(Lot, (row.subject for row in accepted if row.subject_kind == "lots"))
        self._accepted = {
            mark(row): disposition
            for row in accepted
            if (disposition := in_force.get(row.disposition))
            # A lot that turns out to be another material is not under this material's concession.
            and (disposition.material is None or getattr(lots.get(row.subject), "material", 0) == disposition.material)
        }

    def decisions(self, hull: str) -> list[Decision]:
        """Oldest first."""
        return self._decisions.get(hull, [])

    def scrapped(self, hull: str) -> bool:
        return any(decision.disposition.action == SCRAP for decision in self.decisions(hull))

    def accepting(self, finding: Mark) -> Disposition | None:
        """The disposition that covers a finding for every hull."""
        return self._accepted.get(finding)

    def covering(self, hull: str, finding: Mark, *, history: bool = True) -> Disposition | None:
        """What excused a hull as history covers nothing once it is no longer history."""
        own = (d.disposition for d in reversed(self.decisions(hull)) if not d.awaits_inspection and finding in d.marks)
        return next((each for each in own if history or each.action != HISTORY), None) or self.accepting(finding)
