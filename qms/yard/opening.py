"""Opens one nonconformity for each cause of failure, and says which findings are a nonconformity's."""

from collections.abc import Collection, Iterable

from qms.ledger.entries import Action, Entry
from qms.ordering import natural
from qms.records.derived import Finding
from qms.records.kinds import kind_of
from qms.records.nonconformities import BY_RULE, LOST_EVIDENCE, Nonconformity
from qms.rules.checks import FAIL, MISSING
from qms.yard.book import Book
from qms.yard.changes import Draft
from qms.yard.evidence import Subject
from qms.yard.judging import message_of, subject_label
from qms.yard.reader import Reader

TITLE_LENGTH = 2000


def raised_on(subject: Subject) -> str:
    """The cause under which a person's nonconformity on a subject is found again, for the hulls that come later."""
    return "raised:{}:{}".format(*subject)


def belongs(finding: Finding, nonconformity: Nonconformity) -> bool:
    if nonconformity.source != LOST_EVIDENCE:
        return finding.verdict == FAIL and finding.cause == nonconformity.cause
    same = (finding.subject_kind, finding.subject) == (nonconformity.subject_kind, nonconformity.subject)
    return same and finding.verdict == MISSING and finding.rule in (nonconformity.rules or ())


def findings_under(book: Reader, nonconformities: Collection[Nonconformity]) -> dict[str, list[Finding]]:
    """What each nonconformity is about, as the records now stand."""
    failures = book.grouped(Finding, "cause", (row.cause for row in nonconformities))
    gaps = book.grouped(Finding, "subject", (row.subject for row in nonconformities if row.source == LOST_EVIDENCE))
    found = {}
    for row in nonconformities:
        likely = gaps.get(row.subject, []) if row.source == LOST_EVIDENCE else failures.get(row.cause, [])
        found[row.key] = sorted((finding for finding in likely if belongs(finding, row)), key=_in_order)
    return found


def open_for(book: Book, failures: Iterable[Finding]) -> dict[str, str]:
    """The number of each cause's open nonconformity, which is opened if there is none."""
    by_cause: dict[str, list[Finding]] = {}
    for failure in sorted(failures, key=_in_order):
        by_cause.setdefault(failure.cause, []).append(failure)
    if not by_cause:
        return {}
    kind = kind_of(Nonconformity)
    existing = {row.cause: row for row in book.among(Nonconformity, "cause", by_cause) if row.closed_at is None}
    drafts = []
    for cause, found in by_cause.items():
        first, rules = found[0], {finding.rule for finding in found}
        if row := existing.get(cause):
            cells = {"number": row.number, "rules": rules | set(row.rules or ())}
            drafts.append(Draft(kind, cells, reason="A further rule failed"))
            continue
        opening = {
            "title": f"{first.cause_title}: {message_of(first).english}"[:TITLE_LENGTH],
            "description": in_words(finding for finding in found if finding.subject == first.subject),
            "source": BY_RULE,
            "opened_at": book.now,
            "cause": cause,
            "subject_kind": first.subject_kind,
            "subject": first.subject,
            "rules": rules,
        }
        drafts.append(Draft(kind, opening))
    return dict(zip(by_cause, book.put_drafts(drafts, automatic=True).keys, strict=True))


def opening_entry(book: Reader, row: Nonconformity) -> int:
    """The number of the ledger entry that opened it."""
    (opened,) = book.among(Entry, "key", [row.key], kind=kind_of(Nonconformity).name, action=Action.ADD.value)
    return opened.number


def reopening(number: str, reason: str) -> Draft:
    return Draft(kind_of(Nonconformity), {"number": number}, reason=reason, erase=["closed_at", "closed_by"])


def in_words(findings: Iterable[Finding]) -> str:
    said = {
        f"{subject_label(finding.subject_kind).english} {finding.subject}: {message_of(finding).english}": None
        for finding in findings
    }
    return "\n".join(said)[: TITLE_LENGTH * 4]


def _in_order(finding: Finding) -> tuple[object, ...]:
    return natural(finding.cause), natural(finding.subject), finding.rule
