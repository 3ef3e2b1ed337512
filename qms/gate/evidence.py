"""The evidence for a hull: its own checks, and the checks of every subject that it depends on."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from qms.core.checks import PASS, Check
from qms.core.codes import natural
from qms.core.standards import Standards
from qms.gate.judging import Judge, finding_of, judges
from qms.register.standards import standards_of
from qms.storage.derived import Finding, HullState, Link
from qms.storage.read import ReadTransaction

Subject = tuple[str, str]
"""A kind's name and a key."""
_LINKED = ("hull", "subject_kind", "subject")


@dataclass(frozen=True)
class SubjectCheck:
    subject_kind: str
    subject: str
    check: Check
    scope: str
    judge: Judge

    @property
    def finding(self) -> Finding | None:
        return None if self.check.verdict is PASS else finding_of(self.judge, self.subject, self.check, self.scope)


def subjects_of(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, list[Subject]]:
    """The subjects of each hull: first the hull itself, then everything that it depends on."""
    subjects = {hull: {("hulls", hull): None} for hull in hulls}
    for hull, kind, key in tx.values_where_in(Link, _LINKED, "hull", hulls):
        subjects[hull][kind, key] = None
    return {hull: list(found) for hull, found in subjects.items()}


def hulls_on(tx: ReadTransaction, subjects: Collection[Subject]) -> dict[Subject, set[str]]:
    """The hulls that depend on each subject."""
    hulls = {(kind, key): {key} if kind == "hulls" else set() for kind, key in subjects}
    for hull, kind, key in tx.values_where_in(Link, _LINKED, "subject", (key for _kind, key in subjects)):
        if (kind, key) in hulls:
            hulls[kind, key].add(hull)
    return hulls


def findings_on(tx: ReadTransaction, subjects: Iterable[Subject]) -> dict[Subject, list[Finding]]:
    wanted = set(subjects)
    found: dict[Subject, list[Finding]] = {}
    for finding in tx.where_in(Finding, "subject", (key for _kind, key in wanted)):
        if (subject := (finding.subject_kind, finding.subject)) in wanted:
            found.setdefault(subject, []).append(finding)
    return found


def findings_of(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, list[Finding]]:
    """Every finding that applies to each hull."""
    states = tx.by_key(HullState, hulls)
    subjects = subjects_of(tx, states)
    found = findings_on(tx, (subject for each in subjects.values() for subject in each))
    return {hull: bearing_on(standards_of(state), subjects[hull], found) for hull, state in states.items()}


def bearing_on(
    standards: Standards, subjects: Iterable[Subject], found: Mapping[Subject, list[Finding]]
) -> list[Finding]:
    """Returns the findings on these subjects that apply to a hull with these standards."""
    return [finding for subject in subjects for finding in found.get(subject, ()) if standards.take_in(finding.scope)]


def checks_on(tx: ReadTransaction, subjects: Iterable[Subject]) -> list[SubjectCheck]:
    """Runs the judges on these subjects and returns every check, including passes. Hulls come first."""
    keys: dict[str, set[str]] = {}
    for kind, key in subjects:
        keys.setdefault(kind, set()).add(key)
    found = [
        SubjectCheck(judge.subject_kind, key, check, scope, judge)
        for judge in judges()
        if judge.subject_kind in keys
        for key, checks, _links, scope in judge.run(tx, keys[judge.subject_kind])
        for check in checks
        if check is not None
    ]
    return sorted(found, key=lambda each: (each.subject_kind != "hulls", each.subject_kind, natural(each.subject)))


def checks_of(tx: ReadTransaction, hull: str) -> list[SubjectCheck]:
    """Every check that counts for one hull."""
    standards = standards_of(tx.get_or_raise(HullState, hull))
    return [each for each in checks_on(tx, subjects_of(tx, [hull])[hull]) if standards.take_in(each.scope)]
