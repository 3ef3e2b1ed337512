"""Finds, at the end of a write, the corrections that need a QA manager's review.

No kind of record gets special code here. The module reads each kind's `Sharing` and the transaction's journal.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from qms.core.checks import FAIL
from qms.core.faults import Fault, all_seen
from qms.core.roles import QA
from qms.gate.evidence import Subject, findings_on, hulls_on
from qms.gate.judging import Judge, faults_in, judges
from qms.gate.records import reviews as r
from qms.register import state
from qms.storage.derived import Finding, HullState, Link
from qms.storage.kinds import Kind, kinds
from qms.storage.read import ReadTransaction
from qms.storage.references import fields_naming, rows_naming
from qms.storage.row_changes import FindingKey, Journal, RowChange, net_changes, versions
from qms.storage.settings import AdoptedRulebook, Settings
from qms.storage.write import WriteTransaction

_READ_BY_ALL = (AdoptedRulebook, Settings)


class Written(NamedTuple):
    kind: Kind
    change: RowChange

    @property
    def fields(self) -> set[str]:
        """The fields that differ. For an added or voided record, these are all the fields that have a value."""
        old, new = (self.kind.content(row) if row else {} for row in self.change[:2])
        return {name for name in old | new if old.get(name) != new.get(name)}

    @property
    def altered(self) -> set[str]:
        """The fields in which a stored value was changed or erased. Filling a blank does not count."""
        old, new = (self.kind.flatten(row) if row else {} for row in self.change[:2])
        return {
            spec.name
            for column, value in old.items()
            if new.get(column) != value and (spec := self.kind.spec_for(column))
        }

    @property
    def subject(self) -> Subject:
        """The subject that carries the failures of this record, or of the test that the record belongs to."""
        sharing = self.kind.sharing
        return sharing.judged_as or self.kind.name, getattr(
            self.change.row, sharing.group[0] if sharing.group else "key"
        )


class Cleared(NamedTuple):
    """A failure that has ended, has become milder, or no longer affects one of its hulls."""

    finding: Finding
    judge: Judge
    unit: str
    """The key for which `judge` now gives another result."""
    hulls: set[str]
    outright: bool = True
    """False if the same things still fail, but by a smaller amount."""


class Suspect(NamedTuple):
    """A write that needs a review, with the causes of the failures that it cleared."""

    written: Written
    grounds: str
    causes: set[str]


def find_suspects(tx: WriteTransaction) -> list[Suspect]:
    found: dict[tuple[str, str], Suspect] = {}
    changes = {kind: net_changes(each) for kind, each in tx.journal.row_changes.items()}
    for kind, own in changes.items():
        # Most writes only add new work. Such a record needs a review only if it cleared a failure: see below.
        plain = not (kind.sets_limits or kind.sharing.group)
        for written in (Written(kind, change) for change in own if kind.shared and not (plain and change.old is None)):
            if grounds := _grounds(tx, written):
                found[kind.name, written.change.row.key] = Suspect(written, grounds, set())
    for written, cleared in _culprits(tx, changes):
        name = written.kind.name, written.change.row.key
        found[name] = Suspect(
            written, r.CLEARED, {cleared.finding.cause, *(found[name].causes if name in found else ())}
        )
    return list(found.values())


def _grounds(tx: WriteTransaction, written: Written) -> str | None:
    """Returns the grounds for a review that apply even if no verdict changed, or `None`."""
    kind, old = written.kind, written.change.old
    by_qa = tx.actor.may(QA)
    if by_qa and not kind.sharing.places:
        return None
    moved = _is_moved(tx, written)
    if moved and _had_failed(tx, written) and _is_shared(tx, written):
        return r.CLEARED
    if by_qa or not _is_shared(tx, written):
        return None
    if moved:
        return r.CHANGED
    if old is None:
        return r.LIMIT if kind.sets_limits and not kind.sharing.answers and _has_hulls(tx, written) else None
    if written.altered & kind.shared:
        return r.CHANGED
    if written.fields & kind.shared <= set(kind.sharing.renewal.split()):
        return None
    if _had_failed(tx, written):
        return r.FILLED
    return r.LIMIT if kind.sets_limits and _has_hulls(tx, written) else None


def _group(tx: WriteTransaction, written: Written) -> tuple[list[Any], list[Any]]:
    """Returns the rows of the record's test twice: as they were before this transaction, and as they are now."""
    kind, change = written
    if not (names := kind.sharing.group):
        return [change.old] if change.old else [], [change.new] if change.new else []
    identity = tuple(getattr(change.row, name) for name in names)
    if (memo := ((kind.model,), "group", identity)) not in tx.memos:
        rows: list[Any] = tx.where_in(kind.model, names[0], identity[:1])
        now = [row for row in rows if tuple(getattr(row, name) for name in names) == identity]
        olds = [old for old in _replaced(tx, kind) if tuple(getattr(old, name) for name in names) == identity]
        tx.memos[memo] = [row for row in now if row.entry <= tx.start] + olds, now
    group: tuple[list[Any], list[Any]] = tx.memos[memo]
    return group


def _replaced(tx: WriteTransaction, kind: Kind) -> list[Any]:
    if (memo := ((kind.model,), "replaced")) not in tx.memos:
        tx.memos[memo] = [change.old for change in net_changes(tx.journal.row_changes[kind]) if change.old]
    rows: list[Any] = tx.memos[memo]
    return rows


def _is_moved(tx: WriteTransaction, written: Written) -> bool:
    """Whether a stored record now stands for other hulls. Filling a blank counts: it may have meant all welders."""
    if not (names := written.kind.sharing.places.split()):
        return False
    before, after = _group(tx, written)
    old, new = ({(name, getattr(row, name)) for row in rows for name in names} for rows in (before, after))
    return bool(before) and any(value for _name, value in old ^ new)


def _is_shared(tx: WriteTransaction, written: Written) -> bool:
    when = written.kind.sharing.when
    if not written.fields & written.kind.shared:
        return False
    return when is None or any(rows and when(rows) for rows in _group(tx, written))


def _failures_before(tx: WriteTransaction, subjects: Sequence[Subject]) -> list[Finding]:
    now = {_key(finding): finding for found in findings_on(tx, subjects).values() for finding in found}
    before = now | {key: old for key, old in tx.journal.findings.items() if key[:2] in subjects}
    return [finding for finding in before.values() if finding and finding.verdict == FAIL]


def _key(finding: Finding) -> FindingKey:
    return finding.subject_kind, finding.subject, finding.judge, finding.rule


def _had_failed(tx: WriteTransaction, written: Written) -> bool:
    """Whether the record, or the test that it belongs to, had a failure before this transaction."""
    rows = {(written.kind.name, row.key) for row in _group(tx, written)[0]}
    if not rows:
        return False
    if written.subject[0] != "hulls":
        return bool(_failures_before(tx, [written.subject, *_tests_of(tx, written)]))
    failures = _failures_before(tx, [written.subject])
    # A hull's findings are about many records, so look for a fault that names one of these rows.
    return any((fault.kind, fault.key) in rows for finding in failures for fault in faults_in(finding))


def _tests_of(tx: ReadTransaction, written: Written) -> Iterator[Subject]:
    """Yields the record's dated child records, such as an instrument's calibrations.

    Their failures count as its own.
    """
    for kind, spec in fields_naming(written.kind.name):
        if spec.key and kind.when and kind.writers:
            yield from ((kind.name, row.key) for row in rows_naming(tx, kind, spec, written.change.row.key))


def rejudged(tx: WriteTransaction, written: Written, journal: Journal) -> set[Subject]:
    """The subjects that the judges looked at again because of this write."""
    kind, changes = written.kind, [written.change]
    if kind.model in _READ_BY_ALL:
        return {(each.subject_kind, each.subject) for each in journal.verdicts}
    return {(judge.subject_kind, key) for judge in judges() for key in _watched(tx, journal, judge, kind, changes)}


def _watched(tx: WriteTransaction, journal: Journal, judge: Judge, kind: Kind, changes: list[RowChange]) -> set[str]:
    """The keys that the judge runs again for these changes, including changes that they caused in the register."""
    keys: set[str | None] = set()
    if watch := judge.watches.get(kind.model):
        keys.update(watch(tx, changes))
    if watch := judge.watches.get(HullState):
        moves = (journal.hulls.get(hull) for hull in state.affected_hulls(tx, kind.model, changes))
        if moved := [move for move in moves if move and move.old]:
            keys.update(watch(tx, moved))
    return {key for key in keys if key}


def _has_hulls(tx: WriteTransaction, written: Written) -> bool:
    """Whether a hull that was logged before this transaction is judged by the limit."""
    kind, change = written
    hulls = state.affected_hulls(tx, kind.model, [change])
    for judge in judges():
        if watch := judge.watches.get(kind.model):
            subjects = {(judge.subject_kind, key) for key in watch(tx, [change]) if key}
            hulls = hulls.union(*hulls_on(tx, subjects).values())
    return any(hull not in tx.journal.hulls or tx.journal.hulls[hull].old for hull in hulls)


def _cleared(tx: WriteTransaction) -> Iterator[Cleared]:
    """Yields the shared failures that this transaction ended, made milder or unlinked from a hull."""
    by_name = {judge.name: judge for judge in judges()}
    failed = [old for old in tx.journal.findings.values() if old and old.verdict == FAIL]
    subjects = {(old.subject_kind, old.subject) for old in failed}
    now = {_key(finding): finding for found in findings_on(tx, subjects).values() for finding in found}
    resting = hulls_on(tx, subjects)
    for old in failed:
        was, still = _failing(old), _failing(now.get(_key(old)))
        if still != was and all_seen(still, was) and not _concerns_one_hull(old):
            fewer = len({fault.identity for fault in still}) < len({fault.identity for fault in was})
            yield Cleared(old, by_name[old.judge], old.subject, resting[old.subject_kind, old.subject], fewer)
    cut = tx.journal.links_cut
    kept = set(tx.values_where_in(Link, ["hull", "subject_kind", "subject"], "hull", (link.hull for link in cut)))
    failures: dict[Subject, list[Finding]] = {}
    for finding in _failures_before(tx, list({(link.subject_kind, link.subject) for link in cut})):
        failures.setdefault((finding.subject_kind, finding.subject), []).append(finding)
    for link in cut:
        if (link.hull, link.subject_kind, link.subject) not in kept and tx.get(HullState, link.hull):
            for finding in failures.get((link.subject_kind, link.subject), ()):
                if not _concerns_one_hull(finding):
                    yield Cleared(finding, by_name[link.judge], link.unit, {link.hull})


def _failing(finding: Finding | None) -> list[Fault]:
    return [fault for fault in faults_in(finding) if fault.verdict == FAIL] if finding else []


def _concerns_one_hull(finding: Finding) -> bool:
    """Whether the failure is in the values of a single hull, or of one part of that hull."""
    kind = kinds().get(finding.subject_kind)
    own = finding.subject_kind == "hulls" or (kind is not None and kind.part_of_hull)
    return own and finding.cause == f"{finding.subject_kind}:{finding.subject}"


def _culprits(tx: WriteTransaction, changes: dict[Kind, list[RowChange]]) -> Iterator[tuple[Written, Cleared]]:
    """Yields each write that cleared a shared failure in a way that the rule does not provide for."""
    by_judge: dict[Judge, dict[str, list[Cleared]]] = {}
    for cleared in _cleared(tx):
        by_judge.setdefault(cleared.judge, {}).setdefault(cleared.unit, []).append(cleared)
    for judge, by_unit in by_judge.items():
        for kind, own in changes.items():
            for change, units in _touching(tx, judge, kind, own, set(by_unit)):
                written = Written(kind, change)
                guilty = (each for unit in units for each in by_unit[unit] if not _is_ordinary(tx, written, each))
                yield from ((written, each) for each in {each.finding.cause: each for each in guilty}.values())


def _touching(
    tx: WriteTransaction, judge: Judge, kind: Kind, changes: list[RowChange], units: set[str]
) -> Iterator[tuple[RowChange, set[str]]]:
    """Yields the changes that made the judge run again for these keys. Bisection keeps this fast for a large import."""
    hit = units if kind.model in _READ_BY_ALL else units & _watched(tx, tx.journal, judge, kind, changes)
    if not hit:
        return
    if len(changes) == 1:
        yield changes[0], hit
        return
    middle = len(changes) // 2
    for half in (changes[:middle], changes[middle:]):
        yield from _touching(tx, judge, kind, half, hit)


def _is_ordinary(tx: WriteTransaction, written: Written, cleared: Cleared) -> bool:
    """Whether the write cleared the failure as ordinary work, such as a retest, and so needs no review."""
    (kind, change), finding = written, cleared.finding
    if not _is_shared(tx, written) or (change.old is None and kind.sharing.only):
        # A hull's own measurements need no review, as long as they clear nothing on another hull.
        own = {getattr(row, "hull", None) for row in versions([change])}
        if finding.subject_kind == kind.name and finding.subject == change.row.key:
            return True
        return not written.fields - {"notes", *kind.sharing.unread.split()} or cleared.hulls <= own
    if written.altered & kind.shared or _had_failed(tx, written):
        return not (cleared.outright or written.altered)
    if change.old and kind.sets_limits and not written.fields & kind.shared <= set(kind.sharing.renewal.split()):
        return False
    retest = finding.subject_kind == kind.name
    return retest or finding.rule in kind.sharing.answers or not cleared.outright
