"""Tasks for the Today page about hull types."""

from collections.abc import Iterator
from urllib.parse import urlencode

from qms.core.paths import record_path
from qms.core.roles import QA
from qms.core.standards import IRS
from qms.core.text import _
from qms.gate.agenda import Task, Urgency
from qms.register.standards import standards_on, undecided_types
from qms.register.types import HullType
from qms.storage.read import ReadTransaction
from qms.subjects.designs.series import exemptions_left


def tasks(tx: ReadTransaction) -> Iterator[Task]:
    for key in undecided_types(tx):
        path = f"/new/records/type-standards?{urlencode({'type': key, 'next': '/'})}"
        yield Task(Urgency.OPEN, _("Choose what the hull type {type} is built to", type=key), path, QA)
    for key in tx.every(HullType):
        if IRS in standards_on(tx, key, tx.calendar.today) and not exemptions_left(tx, key):
            message = _("The next {type} needs the full stability test", type=key)
            yield Task(Urgency.COMING, message, record_path("types", key))
