"""Applies a concession on a material to its lots, including later lots, within the conceded rules and values."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal

from qms.core.checks import FAIL, NO_LIMITS, Limits
from qms.core.faults import Fault
from qms.gate.coverage import Cover, covers_in, version_of
from qms.gate.judging import faults_in, judge_of
from qms.gate.records.dispositions import Acceptance, Disposition
from qms.register.materials import Lot
from qms.storage.derived import Finding
from qms.storage.kinds import join_key, kind_of
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction


def acceptance(tx: WriteTransaction, disposition: Disposition, finding: Finding) -> Draft:
    cells = {"disposition": disposition.key, "evidence": [Cover.of(finding, tx.length).dump()]}
    return Draft(kind_of(Acceptance), cells | version_of(finding)._asdict())


def extend(tx: WriteTransaction, failures: Iterable[Finding], just_made: str | None = None) -> None:
    """Accepts the failures that a concession on the lot's material covers, each at its first recorded values."""
    of_lots = [failure for failure in failures if failure.subject_kind == "lots"]
    lots = tx.by_key(Lot, (failure.subject for failure in of_lots))
    conceded = tx.grouped(Disposition, "material", (lot.material for lot in lots.values()))
    pairs = {
        join_key(disposition.key, "lots", failure.subject, failure.rule): (disposition, failure)
        for failure in of_lots
        if failure.subject in lots
        for disposition in conceded.get(lots[failure.subject].material, ())
        if disposition.withdrawn_at is None and failure.rule in (disposition.rules or ())
    }
    seen = tx.by_key(Acceptance, pairs)
    if fresh := [pair for key, pair in pairs.items() if key not in seen]:
        within = _within_terms(tx, fresh, just_made)
        tx.put_drafts([acceptance(tx, *pair) for pair in within], automatic=True)


def _within_terms(
    tx: ReadTransaction, pairs: Collection[tuple[Disposition, Finding]], just_made: str | None
) -> Iterator[tuple[Disposition, Finding]]:
    """Yields the pairs in which the concession covers the failure.

    Without a range, a concession covers the values that were on record when it was made, and later values that are no
    worse.
    """
    conceded: dict[tuple[str, str], list[Fault]] = {}
    for row in tx.where_in(Acceptance, "disposition", (disposition.key for disposition, _failure in pairs)):
        seen = (fault for cover in covers_in(row) for fault in cover.faults if fault.verdict == FAIL)
        conceded.setdefault((row.disposition, row.rule), []).extend(seen)
    for disposition, failure in pairs:
        faults = [fault for fault in faults_in(failure) if fault.verdict == FAIL and not fault.kind]
        if (terms := Limits(disposition.lowest, disposition.highest)) != NO_LIMITS:
            covered = all(fault.value and terms.hold(Decimal(fault.value)) for fault in faults)
        else:
            earlier = conceded.get((disposition.key, failure.rule), [])
            covered = (
                disposition.key == just_made
                # A failure without a value, such as a wrong polymer, matches any earlier failure of the same rule.
                or all(any(not fault.value or fault.no_worse_than(each) for each in earlier) for fault in faults)
                or ((within := judge_of(failure).within_concession) is not None and within(tx, failure))
            )
        if covered:
            yield disposition, failure
