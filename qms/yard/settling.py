"""What follows from a write, within its transaction: findings, nonconformities, holds and statuses."""

from collections import defaultdict
from collections.abc import Iterable

from qms.errors import Forbidden
from qms.ordering import natural
from qms.records.derived import Finding, HullState, Link
from qms.records.dispositions import Acceptance, Disposed, Disposition
from qms.records.kinds import kinds
from qms.records.nonconformities import Nonconformity
from qms.records.roles import QA
from qms.records.settings import AdoptedRulebook, Settings
from qms.rules.checks import FAIL
from qms.text import _, some
from qms.yard import concessions, holds, judging, status
from qms.yard.book import Book, Changes
from qms.yard.changes import Change, VerdictChange, versions
from qms.yard.evidence import findings_on, hulls_on
from qms.yard.reader import chunks
from qms.yard.standing import standings
from qms.yard.storing import store


def settle(book: Book, *, everything: bool = False) -> None:
    """Brings all that is derived up to date. A use case calls it before it reads a status after a write."""
    while book.unsettled or everything:
        changes, book.unsettled = book.unsettled, defaultdict(list)
        everything = everything or AdoptedRulebook in changes or bool(versions(changes.get(Settings, ()), "timezone"))
        findings, links = _judge(book, changes, everything)
        everything = False
        verdicts = judging.verdict_changes(findings)
        book.backdated += _backdated(changes, verdicts)
        _keep_limits_to_qa(book)
        book.verdict_changes += verdicts
        _follow(book, changes, findings, links)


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
        status.across_start_date(book, changes.get(Settings, ())),
        *hulls_on(book, subjects).values(),
    )
    for chunk in chunks(sorted(touched, key=natural)):
        found = standings(book, chunk)
        holds.place(book, found)
        status.update(book, found, chunk)
    if failures:
        holds.report(book, failures, {change.row.key for change in changes.get(HullState, ()) if change.old is None})


def _judge(book: Book, changes: Changes, everything: bool) -> tuple[list[Change], list[Change]]:
    all_findings, all_links = [], []
    states = changes.get(HullState, [])
    new_hulls = {c.new.key for c in states if c.old is None} - {c.old.key for c in states if c.new is None}
    for judge in judging.judges():
        if everything:
            keys = set(book.scalars(judging.all_units(judge)))
        else:
            keys = set().union(*(watch(book, changes[m]) for m, watch in judge.watches.items() if m in changes))
        for chunk in chunks(sorted(filter(None, keys))):
            findings, links = judging.corrections(
                book, [judge], chunk, new_hulls if judge.subject_kind == "hulls" else ()
            )
            store(book, Finding, findings)
            store(book, Link, links)
            all_findings += findings
            all_links += links
    return all_findings, all_links


def _hulls_in(changes: Changes) -> set[str]:
    hulls = {change.row.key for change in changes.get(HullState, ())}
    for kind in kinds().values():
        if kind.hull_field and kind.model in changes:
            hulls |= {row.hull for row in versions(changes[kind.model]) if row.hull}
    return hulls


def _backdated(changes: Changes, verdicts: Iterable[VerdictChange]) -> list[VerdictChange]:
    """The verdicts on earlier work that move because a limit was written."""
    if not any(kind.sets_limits and kind.model in changes for kind in kinds().values()):
        return []
    written = _hulls_in({model: [c for c in each if c.old is None] for model, each in changes.items()})
    written |= {change.row.key for each in changes.values() for change in each if change.old is None}
    return [verdict for verdict in verdicts if verdict.subject not in written]


def _keep_limits_to_qa(book: Book) -> None:
    if book.backdated and not book.actor.may(QA):
        subjects = some(dict.fromkeys(verdict.subject for verdict in book.backdated))
        raise Forbidden(_("This would change verdicts on {subjects}. Only a QA manager may do that", subjects=subjects))
