"""Tasks for the Today page about certificates and audits."""

from collections.abc import Iterator
from datetime import timedelta

from qms.core.paths import record_path
from qms.core.text import _
from qms.gate.agenda import NOTICE_DAYS, Task, Urgency
from qms.storage.read import ReadTransaction
from qms.subjects.certification.records import Certificate
from qms.subjects.certification.rules import CERTIFICATE_KINDS, last_day
from qms.subjects.certification.services import next_audit, standing_certificates


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    today = tx.calendar.today
    soon, rule = today + timedelta(days=NOTICE_DAYS), tx.rules("certificate.cover", today)
    papers = standing_certificates(tx)
    for paper in papers:
        end = last_day(rule, paper)
        if end <= soon and not any(_renews(other, paper) and last_day(rule, other) > end for other in papers):
            arguments = {"kind": CERTIFICATE_KINDS[paper.kind], "number": paper.key, "day": end}
            path = record_path("certificates", paper.key)
            if end >= today:
                yield Task(Urgency.EXPIRING, _("{kind} {number} ends on {day}", **arguments), path, due=end)
            elif end >= today - timedelta(days=365):
                yield Task(Urgency.OVERDUE, _("{kind} {number} ended on {day}, and is not renewed", **arguments), path)
    if (due := next_audit(tx)) and due <= soon:
        if due < today:
            yield Task(
                Urgency.OVERDUE, _("The audit was due on {day}, and none is on record", day=due), "/records/audits"
            )
        else:
            yield Task(Urgency.EXPIRING, _("The next audit is due on {day}", day=due), "/readiness", due=due)


def _renews(other: Certificate, paper: Certificate) -> bool:
    wider = not other.types or (bool(paper.types) and set(paper.types or ()) <= set(other.types))
    return (other.kind, other.material) == (paper.kind, paper.material) and wider
