"""A concession on a material covers its lots for the rules that it names, later lots too, within its terms."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from qms.records.derived import Finding
from qms.records.dispositions import Acceptance, Disposition
from qms.records.kinds import join_key, kind_of
from qms.records.materials import Lot, Material
from qms.records.nonconformities import BY_RULE, LOST_EVIDENCE, Nonconformity
from qms.rules.checks import FAIL, NO_LIMITS, Limits, Part
from qms.rules.lots import true_to_grade
from qms.yard.book import Book
from qms.yard.changes import Draft
from qms.yard.coverage import Mark, mark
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


def extend(book: Book, failures: Iterable[Finding], just_made: str | None = None) -> None:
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
        within = _within_terms(book, fresh, lots, just_made)
        book.put_drafts([acceptance(*pair) for pair in within], automatic=True)


def _within_terms(
    book: Reader, pairs: Collection[tuple[Disposition, Finding]], lots: Mapping[str, Lot], just_made: str | None
) -> Iterator[tuple[Disposition, Finding]]:
    """Without a range, a concession covers the values on record when it was made, and later ones no further out."""
    earlier = book.among(Acceptance, "disposition", (disposition.key for disposition, _failure in pairs))
    subjects = {("lots", row.subject) for row in earlier} | {("lots", failure.subject) for _made, failure in pairs}
    failing = {
        Mark(kind, lot, check.rule.id, check.fingerprint): [part for part in check.parts if part.verdict is FAIL]
        for kind, lot, check in checks_on(book, subjects)
    }
    conceded: dict[tuple[str, str], list[Part]] = {}
    for row in earlier:
        conceded.setdefault((row.disposition, row.rule), []).extend(failing.get(mark(row), ()))
    for disposition, failure in pairs:
        parts, terms = failing[mark(failure)], Limits(disposition.lowest, disposition.highest)
        if terms != NO_LIMITS:
            covered = all(part.value is not None and terms.hold(part.value) for part in parts)
        else:
            seen = conceded.get((disposition.key, failure.rule), [])
            covered = (
                disposition.key == just_made
                or all(any(_no_worse(part, other) for other in seen) for part in parts)
                or _true_to_grade(book, lots[failure.subject], failure.rule)
            )
        if covered:
            yield disposition, failure


def _no_worse(part: Part, conceded: Part) -> bool:
    """A failure without a value, such as the polymer's, is like any other of its rule."""
    if part.value is None or conceded.value is None:
        return True
    low = part.limits.low if part.limits else None
    if low is not None and part.value < low:
        return conceded.value <= part.value
    return part.value <= conceded.value


def _true_to_grade(book: Reader, lot: Lot, rule: str) -> bool:
    """A grade that is conceded for its melt index still varies from lot to lot."""
    if rule != "lot.melt-index" or lot.melt_index_g10min is None:
        return False
    grade = book.every(Material)[lot.material]
    in_force = book.rules(rule, lot.received_on)
    return true_to_grade(in_force, grade.polymer, lot.melt_index_g10min, grade.melt_index_g10min)
