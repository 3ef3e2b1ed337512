"""A QA manager's decisions. This is the only module that lifts a hold."""

from collections.abc import Iterable, Mapping
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.errors import Refused
from qms.records import dispositions as d
from qms.records.derived import Finding
from qms.records.dispositions import Acceptance, Disposed, Disposition, Reinspection
from qms.records.materials import Lot
from qms.records.nonconformities import Hold, Nonconformity
from qms.records.roles import QA
from qms.rules.checks import FAIL
from qms.text import _
from qms.yard import concessions
from qms.yard.book import Book
from qms.yard.cases import Case, case_of, cases
from qms.yard.coverage import Cover, Coverage, mark, records_behind
from qms.yard.deciding import Ruling, hulls_of, objections
from qms.yard.holds import holding
from qms.yard.opening import reopening
from qms.yard.settling import settle
from qms.yard.staleness import require_seen


def dispose(book: Book, number: str, ruling: Ruling) -> Disposition:
    """Records a decision, and frees the hulls that it covers at the values now on record."""
    book.actor.require(QA)
    settle(book)
    case = case_of(book, number)
    require_case_seen(book, case)
    if problems := list(objections(book, case, ruling)):
        raise Refused(problems)
    made = _record(book, case, ruling)
    if ruling.action == d.USE_AS_IS and ruling.scope != d.NAMED:
        _accept_whole(book, case, made)
    else:
        hulls, covering = hulls_of(case, ruling), ruling.action in (*d.EXCUSING, d.HISTORY)
        book.put_many(Disposed, [_naming(book, made, hull, case.against(hull) if covering else []) for hull in hulls])
        # A scrapped hull keeps its hold, so that it is not free if the decision is withdrawn.
        if ruling.action in (d.USE_AS_IS, *d.CLERICAL):
            _lift(book, made.key, ((hull, number) for hull in hulls))
    settle(book)
    return made


def require_case_seen(book: Book, case: Case) -> None:
    """Nobody decides on values, or on hulls, that came after their page was shown."""
    behind = {record for finding in case.findings for record in records_behind(finding)}
    holds = {("holds", hold.key) for hold in case.holds if hold.lifted_at is None}
    require_seen(book, {(finding.subject_kind, finding.subject) for finding in case.findings}, behind | holds)


def _naming(book: Book, made: Disposition, hull: str, findings: list[Finding]) -> dict[str, Any]:
    return {
        "hull": hull,
        "disposition": made.key,
        "nonconformity": made.nonconformity,
        "covers": [mark(finding) for finding in findings] or None,
        "evidence": [Cover.of(finding, book.length).dump() for finding in findings] or None,
    }


def _record(book: Book, case: Case, ruling: Ruling) -> Disposition:
    cells: dict[str, Any] = {"action": ruling.action, "scope": ruling.scope, "grounds": ruling.grounds}
    if ruling.action in d.EXCUSING and ruling.gaps_accepted:
        cells["gaps_accepted"] = True
    if ruling.action == d.USE_AS_IS:
        cells |= {"concession": ruling.concession, "concession_file": ruling.concession_file}
    if ruling.scope == d.MATERIAL:
        cells |= {
            "material": book.need(Lot, case.row.subject or "").material,
            "rules": list(ruling.rules or {finding.rule for finding in case.findings}),
            "lowest": ruling.lowest,
            "highest": ruling.highest,
        }
    return book.put(Disposition, nonconformity=case.row.key, decided_at=book.now, decided_by=book.actor.name, **cells)


def _accept_whole(book: Book, case: Case, made: Disposition) -> None:
    if made.material is None:
        book.put_drafts([concessions.acceptance(book, made, finding) for finding in case.findings])
        rows = [case.row]
    else:
        lots = sa.select(col(Lot.key)).where(col(Lot.material) == made.material)
        failures = book.find(Finding, col(Finding.subject).in_(lots), col(Finding.verdict) == FAIL.value)
        concessions.extend(book, failures, just_made=made.key)
        taken = {(row.subject, row.rule) for row in book.among(Acceptance, "disposition", [made.key])}
        if any(
            finding.rule in (made.rules or ()) and (finding.subject, finding.rule) not in taken
            for finding in case.findings
        ):
            book.refusal = Refused(_("This lot's own value lies outside the range conceded"), "lowest")
            raise book.refusal
        causes = {failure.cause for failure in failures if (failure.subject, failure.rule) in taken}
        failing = {(failure.cause, failure.rule) for failure in failures}
        rows = [
            row
            for row in book.among(Nonconformity, "cause", causes)
            # Where another failure was corrected away, that needs a decision of its own.
            if row.closed_at is None and all((row.cause, rule) in failing for rule in row.rules or ())
        ]
    freed = [
        (hull, number)
        for number, each in cases(book, rows).items()
        for hull, standing in each.held.items()
        if not each.against(hull) and not standing.mending(number)
    ]
    _lift(book, made.key, freed)


def reinspect(book: Book, number: str, hull: str, cells: Mapping[str, Any]) -> Reinspection:
    """Records the inspection after a rework or repair. A pass frees the hull."""
    return reinspect_all(book, number, {hull: cells})[0]


def reinspect_all(book: Book, number: str, inspections: Mapping[str, Mapping[str, Any]]) -> list[Reinspection]:
    """`inspections` are by hull. The case is read once, however many they are."""
    book.actor.require(QA)
    settle(book)
    case, decisions, rows = case_of(book, number), {}, []
    require_seen(book, [subject for hull in case.held.keys() & inspections for subject in case.held[hull].subjects])
    coverage = Coverage(book, (), ())
    for hull, cells in inspections.items():
        decision = case.held[hull].mending(number) if hull in case.held else None
        if decision is None:
            raise Refused(_("{hull} does not await an inspection under {number}", hull=hull, number=number))
        decisions[hull] = decision
        rows.append(
            {**cells, "number": "", "hull": hull, "nonconformity": number, "disposition": decision.disposition.key}
        )
    made = list(book.by_key(Reinspection, book.put_many(Reinspection, rows).keys).values())
    for done in made:
        hull, decision = done.hull, decisions[done.hull]
        if done.inspected_on < book.calendar.day(decision.disposition.decided_at):
            book.refusal = Refused(_("The inspection cannot be earlier than the decision to rework"), "inspected_on")
        elif done.passed and not all(coverage.is_covered(each, decision.named) for each in case.against(hull)):
            book.refusal = Refused(_("The values of {hull} changed after the decision. Decide again first", hull=hull))
        if book.refusal:
            raise book.refusal
    passed = [done for done in made if done.passed]
    book.put_many(Disposed, ({"hull": p.hull, "disposition": p.disposition, "passed_at": book.now} for p in passed))
    for key in dict.fromkeys(done.disposition for done in passed):
        _lift(book, key, [(done.hull, number) for done in passed if done.disposition == key])
    settle(book)
    return made


def withdraw(book: Book, key: str, reason: str) -> None:
    """Takes a decision back. Whatever it freed or scrapped is held again."""
    book.actor.require(QA)
    made = book.need(Disposition, key)
    if made.withdrawn_at:
        raise Refused(_("{number} is already withdrawn", number=key))
    if not reason.strip():
        raise Refused(_("Withdrawing needs a reason"), "reason")
    book.put(Disposition, reason, number=key, withdrawn_at=book.now)
    book.put_drafts([reopening(made.nonconformity, f"{key} was withdrawn")])
    book.put_drafts(holding(book, hold.hull, hold.nonconformity) for hold in book.among(Hold, "lifted_by", [key]))
    settle(book)


def _lift(book: Book, disposition: str, holds: Iterable[tuple[str, str]]) -> None:
    lifted = {"lifted_at": book.now, "lifted_by": disposition}
    book.put_many(Hold, ({"hull": hull, "nonconformity": number, **lifted} for hull, number in holds))
