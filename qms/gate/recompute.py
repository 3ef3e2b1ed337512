"""Works out what follows from a write, within its transaction: findings, nonconformities, holds and statuses."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cache

from sqlmodel import col

from qms.core.checks import FAIL
from qms.core.codes import natural
from qms.gate import assessment, concessions, holds, judging
from qms.gate.assessment import assess_hulls
from qms.gate.evidence import findings_on, hulls_on, subjects_of
from qms.gate.records.dispositions import Acceptance, Disposed, Disposition
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.reviews import Review
from qms.gate.review_reach import scopes_of
from qms.storage.bulk import store
from qms.storage.derived import Finding, HullState, Link, Status
from qms.storage.kinds import Record, kinds, subjects_keyed_by_hull
from qms.storage.read import chunks
from qms.storage.row_changes import Journal, RowChange, VerdictChange, versions
from qms.storage.settings import AdoptedRulebook, Settings
from qms.storage.write import ChangesByTable, WriteTransaction


def recompute(
    tx: WriteTransaction, *, everything: bool = False, judged: Callable[[list[RowChange]], None] | None = None
) -> None:
    """Brings all derived data up to date. A service must call this between a write and reading a status.

    `judged` is called with the changes of findings, before any hold is placed for them. Upgrades and renamings use this
    callback to carry decisions over.
    """
    while tx.pending or everything:
        changes, tx.pending = tx.pending, defaultdict(list)
        everything = everything or AdoptedRulebook in changes or bool(versions(changes.get(Settings, ()), "timezone"))
        findings, links, reached = _judge(tx, changes, everything)
        everything = False
        if judged:
            judged(findings)
            judged = None
        verdicts = judging.verdict_changes(findings)
        note_backdated(tx, changes, verdicts, reached)
        tx.verdict_changes += verdicts
        _add_to_journal(tx.journal, findings, links, verdicts)
        _update_holds_and_statuses(tx, changes, findings, links)


def _add_to_journal(
    journal: Journal, findings: list[RowChange], links: list[RowChange], verdicts: list[VerdictChange]
) -> None:
    for old, new, *_rest in findings:
        row = old or new
        journal.findings.setdefault((row.subject_kind, row.subject, row.judge, row.rule), old)
    journal.links_cut += [change.old for change in links if change.new is None]
    journal.verdicts += verdicts


def _update_holds_and_statuses(
    tx: WriteTransaction, changes: ChangesByTable, findings: list[RowChange], links: list[RowChange]
) -> None:
    """The next round of `recompute` processes these writes, so a newly held hull gets its status in that round."""
    withdrawn = [change.row.key for change in changes.get(Disposition, ()) if change.row.withdrawn_at]
    exposed = {(row.subject_kind, row.subject) for row in tx.where_in(Acceptance, "disposition", withdrawn)}
    uncovered = [finding for found in findings_on(tx, exposed).values() for finding in found]
    failures = [f for f in uncovered + [change.new for change in findings] if f is not None and f.verdict == FAIL]
    concessions.extend(tx, failures)
    subjects = exposed | {(c.row.subject_kind, c.row.subject) for c in findings + changes.get(Acceptance, [])}
    reported = [change.new for change in changes.get(Nonconformity, ()) if change.old is None]
    subjects |= {(f.subject_kind, f.subject) for f in tx.where_in(Finding, "cause", (row.cause for row in reported))}
    reported += tx.where_in(Nonconformity, "key", (change.row.nonconformity for change in changes.get(Disposition, ())))
    subjects |= {(row.subject_kind, row.subject) for row in reported if row.subject}
    touched = _hulls_in(changes).union(
        (change.row.hull for change in links),
        (row.hull for row in tx.where_in(Disposed, "disposition", withdrawn)),
        assessment.across_start_date(tx, changes.get(Settings, ())),
        _under_review(tx, changes.get(Review, ())),
        *hulls_on(tx, subjects).values(),
    )
    for chunk in chunks(sorted(touched, key=natural)):
        found = assess_hulls(tx, chunk)
        holds.place_holds(tx, found)
        assessment.store_statuses(tx, found, chunk)
    if failures:
        holds.report_failures(
            tx, failures, {change.row.key for change in changes.get(HullState, ()) if change.old is None}
        )


def _under_review(tx: WriteTransaction, reviews: Sequence[RowChange]) -> Iterator[str]:
    """The hulls whose status, or place on the recall list, a review that opens or closes can change."""
    if not reviews:
        return
    reach = {(space, code) for change in reviews for space, code in change.row.reach}
    yield from (hull for change in reviews for hull in change.row.recalled or ())
    free = col(HullState.status).in_([Status.READY.value, Status.INCOMPLETE.value])
    for hulls in chunks(tx.find(HullState, free)):
        states = {hull.key: hull for hull in hulls}
        scopes = scopes_of(tx, states, subjects_of(tx, states), {space for space, _code in reach})
        yield from (hull for hull, own in scopes.items() if not own.isdisjoint(reach))


def _judge(
    tx: WriteTransaction, changes: ChangesByTable, everything: bool
) -> tuple[list[RowChange], list[RowChange], set[str]]:
    """Runs the judges that the changes affect, and stores their results.

    Returns the changes of findings, the changes of links, and the subjects with a changed finding that were judged
    again because of a limit.
    """
    all_findings, all_links, reached = [], [], set[str]()
    states, limits = changes.get(HullState, []), limit_models()
    new_hulls = {c.new.key for c in states if c.old is None} - {c.old.key for c in states if c.new is None}
    for judge in judging.judges():
        if everything:
            keys = by_limit = set(tx.scalars(judging.keys_to_judge_query(judge)))
        else:
            watches = [(model, watch) for model, watch in judge.watches.items() if model in changes]
            by_limit = set().union(*(watch(tx, changes[model]) for model, watch in watches if model in limits))
            keys = by_limit.union(*(watch(tx, changes[model]) for model, watch in watches if model not in limits))
        for chunk in chunks(sorted(filter(None, keys))):
            findings, links = judging.diff_findings(
                tx, [judge], chunk, new_hulls if judge.subject_kind == "hulls" else ()
            )
            store(tx, Finding, findings)
            store(tx, Link, links)
            all_findings += findings
            all_links += links
            reached |= by_limit.intersection(change.row.subject for change in findings)
    return all_findings, all_links, reached


def _hulls_in(changes: ChangesByTable) -> set[str]:
    hulls = {change.row.key for change in changes.get(HullState, ())}
    for kind in kinds().values():
        if kind.hull_field and kind.model in changes:
            hulls |= {row.hull for row in versions(changes[kind.model]) if row.hull}
    return hulls


@cache
def limit_models() -> frozenset[type[Record]]:
    return frozenset(kind.model for kind in kinds().values() if kind.sets_limits)


def note_backdated(
    tx: WriteTransaction, changes: ChangesByTable, verdicts: Iterable[VerdictChange], reached: Container[str]
) -> None:
    """Notes the verdicts on earlier work that a limit changed.

    `reached` holds the subjects judged again for a limit.
    """
    if not limit_models().isdisjoint(changes):
        tx.backdated += _backdated(changes, verdicts, reached)


def _backdated(
    changes: ChangesByTable, verdicts: Iterable[VerdictChange], reached: Container[str]
) -> list[VerdictChange]:
    """Keeps the verdict changes that a limit caused on earlier work.

    New subjects are left out, because they had no earlier verdict. An old hull that has just got a new record is also
    left out, unless it was judged again because of a limit.
    """
    states = changes.get(HullState, ())
    new = {(kind, change.new.key) for change in states if change.old is None for kind in subjects_keyed_by_hull()}
    added_to = set()
    for kind in kinds().values():
        rows = [change.new for change in changes.get(kind.model, ()) if change.old is None]
        # A moulded hull may get a hull record later. That does not make the hull new.
        new |= {(kind.name, row.key) for row in rows if kind.name != "hulls"}
        added_to |= {row.hull for row in rows if kind.hull_field}
    added_to -= {state.key for state in versions(states, "type")}
    return [
        verdict
        for verdict in verdicts
        if (verdict.subject_kind, verdict.subject) not in new
        and (verdict.subject in reached or verdict.subject not in added_to)
    ]
