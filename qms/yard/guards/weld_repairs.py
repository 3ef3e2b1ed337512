"""A failed weld is mended by a new weld that passes, and by nothing else."""

from collections.abc import Iterator, Sequence

from qms.errors import Problem
from qms.records.dispositions import MENDING, Disposed, Disposition, Reinspection
from qms.records.kinds import join_key
from qms.records.welds import Weld
from qms.rules.checks import FAIL, PASS
from qms.text import Text, _
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.evidence import checks_on
from qms.yard.guarding import guard, standing
from qms.yard.welding import replaced


def _welds_covered(disposed: Disposed | None) -> set[str]:
    return {subject for kind, subject, *_rest in (disposed and disposed.covers) or () if kind == "welds"}


def _unmended(book: Book, weld: str) -> Iterator[Text]:
    """Follows repairs of repairs to the welds that are in the hull now."""
    repairs = replaced(book, [weld]).get(weld, [])
    if not repairs:
        yield _("No weld on record replaces {weld}. Log the repair first", weld=weld)
    for repair in repairs:
        if replaced(book, [repair.key]):
            yield from _unmended(book, repair.key)
            continue
        for each in checks_on(book, [("welds", repair.key)]):
            if each.check.verdict is not PASS:
                yield _("The repair {weld} has not passed: {why}", weld=repair.key, why=each.check.message)


@guard(Reinspection)
def a_repair_has_passed(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change, row in standing(changes):
        if row.passed:
            covered = _welds_covered(book.get(Disposed, join_key(row.hull, row.disposition)))
            checks = checks_on(book, (("welds", weld) for weld in covered))
            for weld in dict.fromkeys(each.subject for each in checks if each.check.verdict is FAIL):
                yield from (change.problem(said) for said in _unmended(book, weld))


@guard(Weld)
def a_repair_that_freed_its_hull_stays(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    for change in changes:
        original = change.old and change.old.replaces
        if original and not replaced(book, [original]):
            for disposed in book.among(Disposed, "hull", [change.old.hull]):
                decision = book.need(Disposition, disposed.disposition)
                stands = disposed.passed_at and decision.action in MENDING and not decision.withdrawn_at
                if stands and original in _welds_covered(disposed):
                    said = _(
                        "{number} freed the hull because this weld replaces {weld}. Withdraw that decision first",
                        number=decision.key,
                        weld=original,
                    )
                    yield change.problem(said)
