"""Tasks for the Today page about welders."""

from collections.abc import Iterator
from datetime import timedelta

from qms.core.paths import record_path
from qms.core.text import _
from qms.gate.agenda import NOTICE_DAYS, Task, Urgency
from qms.storage.read import ReadTransaction
from qms.subjects.welding.rules import Certificate
from qms.subjects.welding.welders import Roster


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    """An expired certificate stays listed only for the notice period, because no record says that a welder has left."""
    roster, today, notice = Roster(tx), tx.calendar.today, timedelta(days=NOTICE_DAYS)
    for welder, certificates in roster.certificates.items():
        for certificate in certificates:
            _certificate, state, practise_by = roster.status_of(welder, certificate, today)
            last, path = certificate.last_day, record_path("qualifications", certificate.number)
            arguments = {"welder": welder, "number": certificate.number}
            if last is None or state == "withdrawn" or _renewed(certificate, certificates):
                continue
            if today - notice <= last < today:
                yield Task(
                    Urgency.OVERDUE, _("{welder}: certificate {number} ended on {day}", **arguments, day=last), path
                )
            elif today <= last <= today + notice:
                text = _("{welder}: certificate {number} ends on {day}", **arguments, day=last)
                yield Task(Urgency.EXPIRING, text, path, due=last)
            if state == "broken":
                text = _("{welder}: continuity under {number} lapsed after {day}", **arguments, day=practise_by)
                yield Task(Urgency.OVERDUE, text, path)
            elif state == "valid" and practise_by <= today + notice and practise_by < last:
                text = _("{welder}: {number} needs a weld or a confirmation by {day}", **arguments, day=practise_by)
                yield Task(Urgency.EXPIRING, text, path, due=practise_by)


def _renewed(old: Certificate, certificates: list[Certificate]) -> bool:
    """A later certificate takes over the whole scope."""
    return any(
        new.issued_on > old.issued_on
        and new.process == old.process
        and new.material_group in (None, old.material_group)
        and (new.thickness.low or 0) <= (old.thickness.low or 0)
        and (
            new.thickness.high is None or (old.thickness.high is not None and old.thickness.high <= new.thickness.high)
        )
        and (new.last_day or new.issued_on) > (old.last_day or old.issued_on)
        for new in certificates
    )
