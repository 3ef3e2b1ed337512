"""A concession on a material covers its lots for the rules that it names, later lots too."""

from collections.abc import Collection, Iterable

from qms.records.derived import Finding
from qms.records.dispositions import Acceptance, Disposition
from qms.records.kinds import join_key, kind_of
from qms.records.materials import Lot
from qms.records.nonconformities import BY_RULE, LOST_EVIDENCE, Nonconformity
from qms.rules.checks import FAIL, Limits
from qms.yard.book import Book
from qms.yard.changes import Draft
from qms.yard.coverage import mark
from qms.yard.evidence import checks_on
from qms.yard.reader import Reader


def needs_concession(book: Reader, nonconformity: Nonconformity) -> bool:
    """Every rule counts as a class rule, unless its rulebook says `concession = false`."""
    if nonconformity.source not in (BY_RULE, LOST_EVIDENCE):
        return bool(nonconformity.against_class)
    day = book.calendar.day(nonconformity.opened_at)
    own = {rule.id for rule in book.rules.on(day) if rule.limits.get("concession") is False}
    return not own.issuperset(nonconformity.rules or ())


def acceptance(disposition: Disposition, finding: Finding) -> Draft:
    return Draft(kind_of(Acceptance), {"disposition": disposition.key, **mark(finding)._asdict()})


def extend(book: Book, failures: Iterable[Finding]) -> None:
    """Takes lots under their material's concession, each at the values first seen, so that a correction holds again."""
    of_lots = [failure for failure in failures if failure.subject_kind == "lots"]
    lots = book.by_key(Lot, (failure.subject for failure in of_lots))
    conceded = book.grouped(Disposition, "material", (lot.material for lot in lots.values()))
    pairs = {
        join_key(disposition.key, "lots", failure.subject, failure.rule): (disposition, failure)
        for failure in of_lots
        if failure.subject in lots
        for disposition in conceded.get(lots[failure.subject].material, ())
        if disposition.withdrawn_at is None and failure.rule in (disposition.rules or ())
    }
    seen = book.by_key(Acceptance, pairs)
    if fresh := [pair for key, pair in pairs.items() if key not in seen]:
        book.put_drafts([acceptance(*pair) for pair in _within_terms(book, fresh)], automatic=True)


def _within_terms(book: Reader, pairs: Collection[tuple[Disposition, Finding]]) -> list[tuple[Disposition, Finding]]:
    checks = checks_on(book, (("lots", failure.subject) for _disposition, failure in pairs))
    failing = {(c.subject, c.check.rule.id): [p.value for p in c.check.parts if p.verdict is FAIL] for c in checks}
    return [
        (disposition, failure)
        for disposition, failure in pairs
        if (terms := Limits(disposition.lowest, disposition.highest)) == Limits()
        or all(value is not None and terms.hold(value) for value in failing[failure.subject, failure.rule])
    ]
