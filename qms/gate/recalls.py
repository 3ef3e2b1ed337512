"""Hulls that are released or have left, and that have a hold or lack evidence."""

from typing import NamedTuple

from qms.core.checks import MISSING
from qms.core.codes import natural
from qms.core.text import Text, _
from qms.gate.assessment import Standing, standings
from qms.gate.holds import retold
from qms.gate.judging import message_of, subject_label
from qms.gate.records.releases import Recall
from qms.storage.read import Reader


class Reason(NamedTuple):
    nonconformity: str | None
    text: Text


def recall_list(book: Reader) -> list[Standing]:
    found = standings(book, [row.key for row in book.find(Recall)]).values()
    return sorted(found, key=lambda each: (natural(each.customer or ""), natural(each.state.key)))


def reasons(standing: Standing) -> list[Reason]:
    found = [Reason(hold.nonconformity, retold(hold.why, standing.findings)) for hold in standing.holds]
    for finding in standing.findings:
        if finding.verdict == MISSING and not standing.history:
            said = {"kind": subject_label(finding.subject_kind), "key": finding.subject, "gap": message_of(finding)}
            if standing.release:
                found.append(Reason(None, _("Evidence missing since release. {kind} {key}: {gap}", **said)))
            else:
                found.append(Reason(None, _("Left without its evidence. {kind} {key}: {gap}", **said)))
    said_of = _("A correction waits for a QA manager's review: {number}")
    kept = (review for review in standing.reviews if standing.state.key in (review.recalled or ()))
    return found + [Reason(None, Text(said_of.template, number=review.key)) for review in kept]
