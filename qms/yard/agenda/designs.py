from collections.abc import Iterator
from urllib.parse import urlencode

from qms.paths import record_path
from qms.records.designs import HullType
from qms.records.roles import QA
from qms.rules.calculators.open_craft import IRS
from qms.text import _
from qms.yard.agenda import Task, Urgency
from qms.yard.reader import Reader
from qms.yard.series import exemptions_left
from qms.yard.standards import standards_on, undecided_types


def tasks(book: Reader) -> Iterator[Task]:
    for key in undecided_types(book):
        path = f"/new/records/type-standards?{urlencode({'type': key, 'next': '/'})}"
        yield Task(Urgency.OPEN, _("Choose what the hull type {type} is built to", type=key), path, QA)
    for key in book.every(HullType):
        if IRS in standards_on(book, key, book.calendar.today) and not exemptions_left(book, key):
            said = _("The next {type} needs the full stability test", type=key)
            yield Task(Urgency.COMING, said, record_path("types", key))
