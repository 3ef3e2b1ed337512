"""A failure opens a nonconformity and holds every hull that rests on its subject. Nothing here lifts a hold."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from qms.ordering import natural
from qms.records.derived import Finding
from qms.records.kinds import join_key, kind_of
from qms.records.nonconformities import Hold, Nonconformity
from qms.rules.checks import FAIL
from qms.yard.book import Book
from qms.yard.changes import Change, Draft
from qms.yard.evidence import findings_on, hulls_on
from qms.yard.judging import message_of, subject_label
from qms.yard.reader import Reader

Reach = tuple[Finding, set[str]]
"""A failure, and hulls that it touches."""
_TITLE_LENGTH = 2000


def active_holds(book: Reader, hulls: Collection[str]) -> dict[str, list[Hold]]:
    held = book.grouped(Hold, "hull", hulls)
    return {hull: on for hull, holds in held.items() if (on := [hold for hold in holds if hold.lifted_at is None])}


def spread(book: Book, findings: Sequence[Change], links: Sequence[Change]) -> None:
    """Follows each new or changed failure to its hulls, and each new link to its subject's failures."""
    failures = [change.new for change in findings if change.new is not None and change.new.verdict == FAIL]
    touched = hulls_on(book, {(failure.subject_kind, failure.subject) for failure in failures})
    reaches: list[Reach] = [(failure, touched[failure.subject_kind, failure.subject]) for failure in failures]
    joining: dict[tuple[str, str], set[str]] = {}
    for link in (change.new for change in links if change.old is None):
        joining.setdefault((link.subject_kind, link.subject), set()).add(link.hull)
    for subject, found in findings_on(book, joining).items():
        reaches += [(finding, joining[subject]) for finding in found if finding.verdict == FAIL]
    by_cause: dict[str, list[Reach]] = {}
    for reach in sorted(reaches, key=lambda each: (natural(each[0].cause), natural(each[0].subject), each[0].rule)):
        by_cause.setdefault(reach[0].cause, []).append(reach)
    if by_cause:
        _hold(book, _open(book, by_cause), by_cause)


def _open(book: Book, by_cause: Mapping[str, list[Reach]]) -> dict[str, str]:
    """The number of each cause's open nonconformity, which is opened if there is none."""
    kind = kind_of(Nonconformity)
    existing = {row.cause: row for row in book.among(Nonconformity, "cause", by_cause) if row.closed_at is None}
    drafts = []
    for cause, reaches in by_cause.items():
        first, rules = reaches[0][0], {finding.rule for finding, _hulls in reaches}
        if row := existing.get(cause):
            cells = {"number": row.number, "rules": rules | set(row.rules or ())}
            drafts.append(Draft(kind, cells, reason="A further rule failed"))
            continue
        alike = [finding for finding, _hulls in reaches if finding.subject == first.subject]
        opening = {
            "title": f"{first.cause_title}: {message_of(first).english}"[:_TITLE_LENGTH],
            "description": _why(alike),
            "opened_at": book.now,
            "cause": cause,
            "subject_kind": first.subject_kind,
            "subject": first.subject,
            "rules": rules,
        }
        drafts.append(Draft(kind, opening))
    return dict(zip(by_cause, book.put_drafts(drafts, automatic=True).keys, strict=True))


def _hold(book: Book, numbers: Mapping[str, str], by_cause: Mapping[str, list[Reach]]) -> None:
    wanted: dict[tuple[str, str], list[Finding]] = {}
    for cause, reaches in by_cause.items():
        for finding, hulls in reaches:
            for hull in sorted(hulls, key=natural):
                wanted.setdefault((hull, numbers[cause]), []).append(finding)
    stored = book.by_key(Hold, (join_key(*pair) for pair in wanted))
    drafts = []
    for (hull, number), findings in wanted.items():
        hold = stored.get(join_key(hull, number))
        if hold is None or hold.lifted_at is not None:
            cells = {
                "hull": hull,
                "nonconformity": number,
                "why": _why(findings),
                "subject_kind": findings[0].subject_kind,
                "subject": findings[0].subject,
                "placed_at": book.now,
            }
            drafts.append(Draft(kind_of(Hold), cells, reason="Held again", erase=["lifted_at"] if hold else ()))
    book.put_drafts(drafts, automatic=True)


def _why(findings: Iterable[Finding]) -> str:
    said = {
        f"{subject_label(finding.subject_kind).english} {finding.subject}: {message_of(finding).english}": None
        for finding in findings
    }
    return "\n".join(said)[: _TITLE_LENGTH * 4]
