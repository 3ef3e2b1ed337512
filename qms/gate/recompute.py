"""Works out what follows from a write, within its transaction: findings, nonconformities, holds and statuses."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cache

from sqlmodel import col

from qms.core.checks import FAIL
from qms.core.codes import natural
from qms.gate import assessment, concessions, holds, judging
from qms.gate.assessment import standings
from qms.gate.evidence import findings_on, hulls_on, subjects_of
from qms.gate.records.dispositions import Acceptance, Disposed, Disposition
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.reviews import Review
from qms.gate.review_reach import scopes_of
from qms.storage.bulk import store
from qms.storage.changes import Change, Journal, VerdictChange, versions
from qms.storage.derived import Finding, HullState, Link, Status
from qms.storage.kinds import Record, kinds, subjects_keyed_by_hull
from qms.storage.read import chunks
from qms.storage.settings import AdoptedRulebook, Settings
from qms.storage.write import Book, Changes


def settle(book: Book, *, everything: bool = False, judged: Callable[[list[Change]], None] | None = None) -> None:
    """Brings all that is derived up to date. A use case calls it before it reads a status after a write.

    `judged` is given the changes of findings before any hold follows from them. An upgrade and a renaming use that
    moment to carry decisions over.
    """
    while book.unsettled or everything:
        changes, book.unsettled = book.unsettled, defaultdict(list)
        everything = everything or AdoptedRulebook in changes or bool(versions(changes.get(Settings, ()), "timezone"))
        findings, links, reached = _judge(book, changes, everything)
        everything = False
        if judged:
            judged(findings)
            judged = None
        verdicts = judging.verdict_changes(findings)
        note_backdated(book, changes, verdicts, reached)
        book.verdict_changes += verdicts
        _note(book.journal, findings, links, verdicts)
        _follow(book, changes, findings, links)


def _note(journal: Journal, findings: list[Change], links: list[Change], verdicts: list[VerdictChange]) -> None:
    for old, new, *_rest in findings:
        row = old or new
        journal.findings.setdefault((row.subject_kind, row.subject, row.judge, row.rule), old)
    journal.links_cut += [change.old for change in links if change.new is None]
    journal.verdicts += verdicts


def _follow(book: Book, changes: Changes, findings: list[Change], links: list[Change]) -> None:
    """Holds and statuses. What this writes is settled in the next round, so a newly held hull gets its status there."""
    withdrawn = [change.row.key for change in changes.get(Disposition, ()) if change.row.withdrawn_at]
    exposed = {(row.subject_kind, row.subject) for row in book.among(Acceptance, "disposition", withdrawn)}
    standing = [finding for found in findings_on(book, exposed).values() for finding in found]
    failures = [f for f in standing + [change.new for change in findings] if f is not None and f.verdict == FAIL]
    concessions.extend(book, failures)
    subjects = exposed | {(c.row.subject_kind, c.row.subject) for c in findings + changes.get(Acceptance, [])}
    reported = [change.new for change in changes.get(Nonconformity, ()) if change.old is None]
    subjects |= {(f.subject_kind, f.subject) for f in book.among(Finding, "cause", (row.cause for row in reported))}
    reported += book.among(Nonconformity, "key", (change.row.nonconformity for change in changes.get(Disposition, ())))
    subjects |= {(row.subject_kind, row.subject) for row in reported if row.subject}
    touched = _hulls_in(changes).union(
        (change.row.hull for change in links),
        (row.hull for row in book.among(Disposed, "disposition", withdrawn)),
        assessment.across_start_date(book, changes.get(Settings, ())),
        _under_review(book, changes.get(Review, ())),
        *hulls_on(book, subjects).values(),
    )
    for chunk in chunks(sorted(touched, key=natural)):
        found = standings(book, chunk)
        holds.place(book, found)
        assessment.update(book, found, chunk)
    if failures:
        holds.report(book, failures, {change.row.key for change in changes.get(HullState, ()) if change.old is None})


def _under_review(book: Book, reviews: Sequence[Change]) -> Iterator[str]:
    """The hulls whose status, or place on the recall list, a review that opens or closes can change."""
    if not reviews:
        return
    reach = {(space, code) for change in reviews for space, code in change.row.reach}
    yield from (hull for change in reviews for hull in change.row.recalled or ())
    free = col(HullState.status).in_([Status.READY.value, Status.INCOMPLETE.value])
    for hulls in chunks(book.find(HullState, free)):
        states = {hull.key: hull for hull in hulls}
        scopes = scopes_of(book, states, subjects_of(book, states), {space for space, _code in reach})
        yield from (hull for hull, own in scopes.items() if not own.isdisjoint(reach))


def _judge(book: Book, changes: Changes, everything: bool) -> tuple[list[Change], list[Change], set[str]]:
    """The changes of findings and of links, and the subjects with such a finding that a written limit reached."""
    all_findings, all_links, reached = [], [], set[str]()
    states, limits = changes.get(HullState, []), limit_models()
    new_hulls = {c.new.key for c in states if c.old is None} - {c.old.key for c in states if c.new is None}
    for judge in judging.judges():
        if everything:
            keys = by_limit = set(book.scalars(judging.all_units(judge)))
        else:
            watches = [(model, watch) for model, watch in judge.watches.items() if model in changes]
            by_limit = set().union(*(watch(book, changes[model]) for model, watch in watches if model in limits))
            keys = by_limit.union(*(watch(book, changes[model]) for model, watch in watches if model not in limits))
        for chunk in chunks(sorted(filter(None, keys))):
            findings, links = judging.corrections(
                book, [judge], chunk, new_hulls if judge.subject_kind == "hulls" else ()
            )
            store(book, Finding, findings)
            store(book, Link, links)
            all_findings += findings
            all_links += links
            reached |= by_limit.intersection(change.row.subject for change in findings)
    return all_findings, all_links, reached


def _hulls_in(changes: Changes) -> set[str]:
    hulls = {change.row.key for change in changes.get(HullState, ())}
    for kind in kinds().values():
        if kind.hull_field and kind.model in changes:
            hulls |= {row.hull for row in versions(changes[kind.model]) if row.hull}
    return hulls


@cache
def limit_models() -> frozenset[type[Record]]:
    return frozenset(kind.model for kind in kinds().values() if kind.sets_limits)


def note_backdated(book: Book, changes: Changes, verdicts: Iterable[VerdictChange], reached: Container[str]) -> None:
    """`reached` are the subjects that were judged again because of a limit."""
    if not limit_models().isdisjoint(changes):
        book.backdated += _backdated(changes, verdicts, reached)


def _backdated(changes: Changes, verdicts: Iterable[VerdictChange], reached: Container[str]) -> list[VerdictChange]:
    """New work has no earlier verdict. A new record on an old hull explains a change only if no limit reached it."""
    states = changes.get(HullState, ())
    new = {(kind, change.new.key) for change in states if change.old is None for kind in subjects_keyed_by_hull()}
    added_to = set()
    for kind in kinds().values():
        rows = [change.new for change in changes.get(kind.model, ()) if change.old is None]
        # A moulded hull may be given a hull record later, which makes it no newer.
        new |= {(kind.name, row.key) for row in rows if kind.name != "hulls"}
        added_to |= {row.hull for row in rows if kind.hull_field}
    added_to -= {state.key for state in versions(states, "type")}
    return [
        verdict
        for verdict in verdicts
        if (verdict.subject_kind, verdict.subject) not in new
        and (verdict.subject in reached or verdict.subject not in added_to)
    ]
