"""A craft that failed a test afloat is mended once it has been tested again, and not by a look at it."""

from collections.abc import Iterator, Sequence

from qms.errors import Problem
from qms.records.dispositions import Disposed, Reinspection
from qms.records.kinds import join_key
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.coverage import Coverage
from qms.yard.evidence import findings_of
from qms.yard.guarding import guard, standing
from qms.yard.judging import message_of, needs_a_repeat


@guard(Reinspection)
def a_test_afloat_has_been_repeated(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    passed = {join_key(row.hull, row.disposition): (change, row) for change, row in standing(changes) if row.passed}
    decided, findings = book.by_key(Disposed, passed), findings_of(book, [row.hull for _change, row in passed.values()])
    coverage = Coverage(book, (), ())
    for key, (change, row) in passed.items():
        if disposed := decided.get(key):
            for finding in findings[row.hull]:
                if coverage.is_covered(finding, disposed) and needs_a_repeat(book, row.hull, finding):
                    yield change.problem(_("Repeat the test first: {finding}", finding=message_of(finding)))
