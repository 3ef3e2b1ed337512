"""A hull's checks as they stood when it was released."""

from collections.abc import Mapping
from typing import Any

from qms.errors import Refused
from qms.ledger.entries import canonical, sha256
from qms.records.dispositions import Disposition
from qms.records.releases import Line, Release, SignedChecks
from qms.text import _
from qms.yard.book import Book
from qms.yard.coverage import Mark, mark
from qms.yard.evidence import Subject, checks_on
from qms.yard.reader import Reader
from qms.yard.standards import standards_of
from qms.yard.standing import Standing


def freeze(book: Book, found: Mapping[str, Standing]) -> dict[str, dict[str, Any]]:
    """The cells of each hull's release that hold its checks.

    They are worked out afresh, so that the signature does not rest on the stored findings alone.
    """
    lines = _lines(book, {subject for each in found.values() for subject in each.subjects})
    own, shared = {}, {}
    for hull, standing in found.items():
        covered = {mark(finding): disposition for finding, disposition in standing.disposed}
        standards = standards_of(standing.state)
        pairs = [
            (line, finding)
            for s in standing.subjects
            for line, finding, scope in lines.get(s, ())
            if standards.take_in(scope)
        ]
        if ("hulls", hull) not in lines or any(finding and finding not in covered for _line, finding in pairs):
            raise Refused(_("The checks of {hull} do not bear out its status. Run hullbook verify", hull=hull))
        frozen = [line | _beside(covered[finding]) if finding else line for line, finding in pairs]
        # The hull is the first of its subjects.
        count = len(lines["hulls", hull])
        own[hull] = [{name: line[name] for name in line if not name.startswith("subject")} for line in frozen[:count]]
        shared[hull] = frozen[count:]
    numbers = _kept(book, shared)
    return {hull: {"checks": own[hull], "shared_checks": numbers.get(hull)} for hull in found}


def signed_checks(book: Reader, hull: str) -> list[Line]:
    """Every check of a hull's release, each with its subject. The hull's own come first."""
    release = book.need(Release, hull)
    own = [line | {"subject_kind": "hulls", "subject": hull} for line in release.checks]
    return own + (book.need(SignedChecks, release.shared_checks).checks if release.shared_checks else [])


def _lines(book: Reader, subjects: set[Subject]) -> dict[Subject, list[tuple[Line, Mark | None, str]]]:
    lines: dict[Subject, list[tuple[Line, Mark | None, str]]] = {}
    for each in checks_on(book, subjects):
        kind, subject, check, finding = each.subject_kind, each.subject, each.check, each.finding
        line = {
            "subject_kind": kind,
            "subject": subject,
            "rule": check.rule.id,
            "title": check.rule.title.english,
            "verdict": check.verdict.value,
            "message": check.message.english,
        }
        lines.setdefault((kind, subject), []).append((line, mark(finding) if finding else None, each.scope))
    return lines


def _beside(disposition: Disposition) -> Line:
    said = {"disposition": disposition.key, "action": disposition.action, "nonconformity": disposition.nonconformity}
    return said | ({"concession": disposition.concession} if disposition.concession else {})


def _kept(book: Book, shared: Mapping[str, list[Line]]) -> dict[str, str]:
    """The number of the record that holds each hull's lines, which is added if none has just these."""
    digests = {hull: sha256(canonical(lines)) for hull, lines in shared.items() if lines}
    # The stored lines are hashed again, so that no signature comes to rest on a row that was edited.
    stored = book.among(SignedChecks, "sha256", digests.values())
    numbers = {sha256(canonical(row.checks)): row.key for row in stored}
    new = {digest: shared[hull] for hull, digest in digests.items() if digest not in numbers}
    rows = ({"signed_at": book.now, "checks": lines, "sha256": digest} for digest, lines in new.items())
    numbers |= zip(new, book.put_many(SignedChecks, rows).keys, strict=True)
    return {hull: numbers[digest] for hull, digest in digests.items()}
