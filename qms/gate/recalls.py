"""Hulls that are released or have left, and that have a hold or lack evidence."""

from typing import NamedTuple

from qms.core.checks import MISSING
from qms.core.codes import natural
from qms.core.text import Text, _
from qms.gate.assessment import HullAssessment, assess_hulls
from qms.gate.holds import translate_stored
from qms.gate.judging import message_of, subject_label
from qms.gate.records.releases import Recall
from qms.storage.read import ReadTransaction


class Reason(NamedTuple):
    nonconformity: str | None
    text: Text


def recall_list(tx: ReadTransaction) -> list[HullAssessment]:
    found = assess_hulls(tx, [row.key for row in tx.find(Recall)]).values()
    return sorted(found, key=lambda each: (natural(each.customer or ""), natural(each.state.key)))


def reasons(assessment: HullAssessment) -> list[Reason]:
    found = [Reason(hold.nonconformity, translate_stored(hold.why, assessment.findings)) for hold in assessment.holds]
    for finding in assessment.findings:
        if finding.verdict == MISSING and not assessment.history:
            arguments = {
                "kind": subject_label(finding.subject_kind),
                "key": finding.subject,
                "gap": message_of(finding),
            }
            if assessment.release:
                found.append(Reason(None, _("Evidence missing since release. {kind} {key}: {gap}", **arguments)))
            else:
                found.append(Reason(None, _("Left without its evidence. {kind} {key}: {gap}", **arguments)))
    waiting = _("A correction waits for a QA manager's review: {number}")
    kept = (review for review in assessment.reviews if assessment.state.key in (review.recalled or ()))
    return found + [Reason(None, Text(waiting.template, number=review.key)) for review in kept]
