"""Sentences that were stored in English, put into the reader's language where the finding behind them still stands.

In English each reads exactly as it was stored.
"""

from collections.abc import Collection, Iterable

from qms.records.derived import Finding
from qms.records.nonconformities import Nonconformity
from qms.text import Text, _, joined
from qms.yard.judging import message_of, subject_label
from qms.yard.reader import Reader


def titles(book: Reader, nonconformities: Collection[Nonconformity]) -> dict[str, Text]:
    """By number."""
    findings = book.grouped(Finding, "subject", (row.subject for row in nonconformities if row.subject))
    return {row.key: retold(row.title, findings.get(row.subject, ())) for row in nonconformities}


def retold(stored: str, findings: Iterable[Finding]) -> Text:
    known = {}
    for finding in findings:
        named = _("{kind} {key}", kind=subject_label(finding.subject_kind), key=finding.subject)
        for subject in (finding.cause_title, named, _("Hull {hull}", hull=finding.subject)):
            said = joined([subject, message_of(finding)], ": ")
            known[said.english] = said
    return joined((known.get(line, line) for line in stored.split("\n")), "\n")
