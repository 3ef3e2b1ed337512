"""A QA manager's decisions on nonconformities. This is the only module that lifts a hold."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import FAIL, MISSING
from qms.core.errors import Problem, Refused
from qms.core.roles import QA
from qms.core.text import Text, _, abbreviated_list
from qms.gate import concessions
from qms.gate.cases import Case, case_of, cases
from qms.gate.coverage import Cover, Coverage, Links, records_behind, version_of
from qms.gate.evidence import Subject, checks_on
from qms.gate.holds import hold_draft, opening_entry, reopening_draft
from qms.gate.judging import message_of
from qms.gate.recompute import recompute
from qms.gate.records import dispositions as d
from qms.gate.records.dispositions import Acceptance, Disposed, Disposition, Reinspection
from qms.gate.records.nonconformities import BY_RULE, Hold, Nonconformity
from qms.gate.staleness import require_seen
from qms.ledger.entries import Action, Entry
from qms.register.materials import Lot
from qms.storage.batch import read_draft
from qms.storage.derived import Finding
from qms.storage.history import row_of
from qms.storage.kinds import kind_of
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction

_DELIVERED = ("lots", "materials")
CONCEDED_WHOLE = (*_DELIVERED, "types")


class Ruling(NamedTuple):
    """A decision as the QA manager enters it, before it is checked and stored as a `Disposition`."""

    action: str
    grounds: str
    hulls: Collection[str] = ()
    scope: str = d.NAMED
    concession: str | None = None
    concession_file: str | None = None
    rules: Collection[str] = ()
    """For a concession on a material, the rules that are conceded. The default is every rule that fails."""
    lowest: Decimal | str | None = None
    highest: Decimal | str | None = None
    gaps_accepted: bool = False
    """True if the decision also covers blank values in the failed checks."""


def scopes_for(row: Nonconformity, action: str) -> list[str]:
    """The scopes that the action can have on this nonconformity. An empty list means that it does not apply."""
    if action == d.RETURN:
        return [d.WHOLE] if row.subject_kind in _DELIVERED else []
    if action in (d.ENTRY_ERROR, d.LATE_EVIDENCE):
        return [d.NAMED, d.WHOLE]
    if action == d.USE_AS_IS and row.subject_kind in CONCEDED_WHOLE:
        return [d.NAMED, d.WHOLE, *([d.MATERIAL] if (row.subject_kind, row.source) == ("lots", BY_RULE) else [])]
    return [d.NAMED] if action in d.ACTIONS else []


def hulls_of(case: Case, ruling: Ruling) -> list[str]:
    """The held hulls that a decision covers. Returning a lot covers none: its hulls need a separate decision."""
    if ruling.action == d.RETURN:
        return []
    return [hull for hull in case.held if ruling.scope != d.NAMED or hull in ruling.hulls]


def objections(tx: ReadTransaction, case: Case, ruling: Ruling) -> Iterator[Problem]:
    row, action = case.row, ruling.action
    if row.closed_at:
        yield Problem(_("{number} is closed", number=row.key))
    if ruling.scope not in scopes_for(row, action):
        yield Problem(_("That decision does not apply to {number} in that way", number=row.key), "scope")
        return
    if ruling.scope == d.NAMED:
        if not_held := sorted(set(ruling.hulls) - case.held.keys()):
            yield Problem(
                _("{number} does not hold {hulls}", number=row.key, hulls=abbreviated_list(not_held)), "hulls"
            )
        elif not ruling.hulls and (case.held or action in (*d.MENDING, d.HISTORY)):
            yield Problem(_("Choose the hulls that this decision covers"), "hulls")
    if action in d.EXCUSING and not ruling.gaps_accepted and (gaps := gaps_within(tx, _covered(case, ruling))):
        message = _(
            "Evidence is missing too. Enter it first, or accept that it cannot be had: {gaps}",
            gaps=abbreviated_list(gaps),
        )
        yield Problem(message, "gaps_accepted")
    if action == d.USE_AS_IS:
        yield from _concession_problems(tx, case, ruling)
    elif action == d.HISTORY:
        yield from _not_history(tx, case, hulls_of(case, ruling))
    elif action in d.CLERICAL:
        yield from _still_wrong(case, ruling)


def gaps_within(tx: ReadTransaction, findings: Iterable[Finding]) -> list[Text]:
    """Describes the blanks in failed checks. A failure outranks a blank, so these have no finding of their own."""
    failures = {(f.subject_kind, f.subject, f.rule) for f in findings if f.verdict == FAIL}
    gaps = (
        part.sentence
        for each in checks_on(tx, {(kind, key) for kind, key, _rule in failures})
        if (each.subject_kind, each.subject, each.check.rule.id) in failures
        for part in each.check.parts
        if part.verdict is MISSING
    )
    return list({gap.english: gap for gap in gaps}.values())


def _covered(case: Case, ruling: Ruling) -> list[Finding]:
    if ruling.scope != d.NAMED or not case.held:
        return case.findings
    return [finding for hull in hulls_of(case, ruling) for finding in case.against(hull)]


def needs_concession(case: Case, findings: Iterable[Finding]) -> bool:
    """Whether using a hull in spite of these findings needs the society's concession, and not just a signature."""
    return bool(case.row.against_class) or any(finding.needs_concession for finding in findings)


def _concession_problems(tx: ReadTransaction, case: Case, ruling: Ruling) -> Iterator[Problem]:
    if needs_concession(case, _covered(case, ruling)):
        spec = kind_of(d.Disposition).specs["concession"]
        if not read_draft(Draft(kind_of(d.Disposition), {spec.name: ruling.concession}), tx.calendar, False)[0]:
            yield Problem(_("Use as is against a class rule needs the society's concession: its reference"), spec.name)
        if not ruling.concession_file:
            yield Problem(
                _("Use as is against a class rule needs the society's concession: its file"), "concession_file"
            )
    failing = {finding.rule for finding in case.findings}
    if ruling.scope == d.MATERIAL and not (failing and failing.issuperset(ruling.rules)):
        yield Problem(_("A concession on the material can cover only rules that this lot fails"), "rules")
    ranged = ruling.lowest not in (None, "") or ruling.highest not in (None, "")
    if ranged and (ruling.scope != d.MATERIAL or len(ruling.rules or failing) != 1):
        yield Problem(_("A range of values needs a concession on the material, for one rule"), "lowest")


def _still_wrong(case: Case, ruling: Ruling) -> Iterator[Problem]:
    hulls = hulls_of(case, ruling)
    remaining = [finding for hull in hulls for finding in case.against(hull)] if hulls else case.unconceded
    if remaining:
        message = _(
            "{number} still stands, so put the record right first: {finding}",
            number=case.row.key,
            finding=message_of(remaining[0]),
        )
        yield Problem(message)
    if mending := [hull for hull in case.mending if hull in hulls]:
        yield Problem(
            _("Rework was decided for {hulls}. Only an inspection ends that", hulls=abbreviated_list(mending)), "hulls"
        )


def _not_history(tx: ReadTransaction, case: Case, hulls: list[str]) -> Iterator[Problem]:
    """Refuses "Left before the start date" unless each hull became history after the nonconformity was opened.

    A failure that is found later leads to a normal recall.
    """
    opened = opening_entry(tx, case.row)
    dated = tx.find(Entry, col(Entry.kind) == "settings", order_by=[col(Entry.number)])
    start = tx.settings.start_date
    since = next(entry.number for entry in dated if row_of(entry).start_date == start)
    # The first entry counts, so voiding a departure and entering it again changes nothing.
    departures = tx.grouped(Entry, "key", hulls, kind="departures", action=Action.ADD.value)
    left = {hull: min(entry.number for entry in entries) for hull, entries in departures.items()}
    if others := [h for h in hulls if not case.held[h].history or opened > max(left[h], since)]:
        message = _(
            "This is only for hulls that became history after {number} was opened, and not for {hulls}",
            number=case.row.key,
            hulls=abbreviated_list(others),
        )
        yield Problem(message, "hulls")


def dispose(tx: WriteTransaction, number: str, ruling: Ruling) -> Disposition:
    """Records a decision, and frees the hulls that it covers at the values now on record."""
    tx.actor.require(QA)
    recompute(tx)
    case = case_of(tx, number)
    require_case_seen(tx, case)
    if problems := list(objections(tx, case, ruling)):
        raise Refused(problems)
    made = _record(tx, case, ruling)
    if ruling.action == d.USE_AS_IS and ruling.scope != d.NAMED:
        _accept_whole(tx, case, made)
    else:
        hulls, covering = hulls_of(case, ruling), ruling.action in (*d.EXCUSING, d.HISTORY)
        tx.put_many(Disposed, list(_disposed_cells(tx, made, case, hulls, covering)))
        # A scrapped hull keeps its hold, so that it is not free if the decision is withdrawn.
        if ruling.action in (d.USE_AS_IS, *d.CLERICAL):
            _lift(tx, made.key, ((hull, number) for hull in hulls))
    recompute(tx)
    return made


def require_case_seen(tx: WriteTransaction, case: Case) -> None:
    """Refuses a decision if values or held hulls have changed since the QA manager's page was shown."""
    behind = {record for finding in case.findings for record in records_behind(finding)}
    holds = {("holds", hold.key) for hold in case.holds if hold.lifted_at is None}
    require_seen(tx, {(finding.subject_kind, finding.subject) for finding in case.findings}, behind | holds)


def _disposed_cells(
    tx: WriteTransaction, made: Disposition, case: Case, hulls: list[str], covering: bool
) -> Iterator[dict[str, Any]]:
    links = Links(tx, hulls)
    for hull in hulls:
        findings = case.against(hull) if covering else []
        yield {
            "hull": hull,
            "disposition": made.key,
            "nonconformity": made.nonconformity,
            "covers": [version_of(finding) for finding in findings] or None,
            "evidence": [Cover.of(finding, tx.length).dump() for finding in findings] or None,
            "links": links.to(hull, _subjects(case, hull)),
        }


def _record(tx: WriteTransaction, case: Case, ruling: Ruling) -> Disposition:
    cells: dict[str, Any] = {"action": ruling.action, "scope": ruling.scope, "grounds": ruling.grounds}
    if ruling.action in d.EXCUSING and ruling.gaps_accepted:
        cells["gaps_accepted"] = True
    if ruling.action == d.USE_AS_IS:
        cells |= {"concession": ruling.concession, "concession_file": ruling.concession_file}
    if ruling.scope == d.MATERIAL:
        cells |= {
            "material": tx.get_or_raise(Lot, case.row.subject or "").material,
            "rules": list(ruling.rules or {finding.rule for finding in case.findings}),
            "lowest": ruling.lowest,
            "highest": ruling.highest,
        }
    return tx.put(Disposition, nonconformity=case.row.key, decided_at=tx.now, decided_by=tx.actor.name, **cells)


def _accept_whole(tx: WriteTransaction, case: Case, made: Disposition) -> None:
    """Accepts the findings of a whole subject or material, and lifts the holds that no longer have a reason."""
    if made.material is None:
        tx.put_drafts([concessions.acceptance(tx, made, finding) for finding in case.findings])
        rows = [case.row]
    else:
        lots = sa.select(col(Lot.key)).where(col(Lot.material) == made.material)
        failures = tx.find(Finding, col(Finding.subject).in_(lots), col(Finding.verdict) == FAIL.value)
        concessions.extend(tx, failures, just_made=made.key)
        taken = {(row.subject, row.rule) for row in tx.where_in(Acceptance, "disposition", [made.key])}
        if any(
            finding.rule in (made.rules or ()) and (finding.subject, finding.rule) not in taken
            for finding in case.findings
        ):
            tx.refusal = Refused(_("This lot's own value lies outside the range conceded"), "lowest")
            raise tx.refusal
        causes = {failure.cause for failure in failures if (failure.subject, failure.rule) in taken}
        failing = {(failure.cause, failure.rule) for failure in failures}
        rows = [
            row
            for row in tx.where_in(Nonconformity, "cause", causes)
            # Skip a nonconformity if a correction removed another of its failures: that needs a separate decision.
            if row.closed_at is None and all((row.cause, rule) in failing for rule in row.rules or ())
        ]
    freed = [
        (hull, number)
        for number, each in cases(tx, rows).items()
        for hull, assessment in each.held.items()
        if not each.against(hull) and not assessment.mending(number)
    ]
    _lift(tx, made.key, freed)


def reinspect(tx: WriteTransaction, number: str, hull: str, cells: Mapping[str, Any]) -> Reinspection:
    """Records the inspection after a rework or repair. A pass frees the hull."""
    return reinspect_all(tx, number, {hull: cells})[0]


def reinspect_all(
    tx: WriteTransaction, number: str, inspections: Mapping[str, Mapping[str, Any]]
) -> list[Reinspection]:
    """`inspections` maps each hull to its cells. The case is read only once for all of them."""
    tx.actor.require(QA)
    recompute(tx)
    case, decisions, rows = case_of(tx, number), {}, []
    require_seen(tx, [subject for hull in case.held.keys() & inspections for subject in case.held[hull].subjects])
    for hull, cells in inspections.items():
        decision = case.held[hull].mending(number) if hull in case.held else None
        if decision is None:
            raise Refused(_("{hull} does not await an inspection under {number}", hull=hull, number=number))
        decisions[hull] = decision
        rows.append(
            {**cells, "number": "", "hull": hull, "nonconformity": number, "disposition": decision.disposition.key}
        )
    made = list(tx.by_key(Reinspection, tx.put_many(Reinspection, rows).keys).values())
    coverage = Coverage(tx, decisions, ())
    for done in made:
        hull, decision = done.hull, decisions[done.hull]
        if done.inspected_on < tx.calendar.day(decision.disposition.decided_at):
            tx.refusal = Refused(_("The inspection cannot be earlier than the decision to rework"), "inspected_on")
        elif done.passed and not _as_decided(coverage, case, decision.named):
            tx.refusal = Refused(_("The values of {hull} changed after the decision. Decide again first", hull=hull))
        if tx.refusal:
            raise tx.refusal
    passed = [done for done in made if done.passed]
    tx.put_many(Disposed, ({"hull": p.hull, "disposition": p.disposition, "passed_at": tx.now} for p in passed))
    for key in dict.fromkeys(done.disposition for done in passed):
        _lift(tx, key, [(done.hull, number) for done in passed if done.disposition == key])
    recompute(tx)
    return made


def _as_decided(coverage: Coverage, case: Case, named: Disposed) -> bool:
    """Whether the hull's findings and links are still covered by the decision to rework or repair it."""
    covered = all(coverage.is_covered(finding, named) for finding in case.against(named.hull))
    return covered and all(coverage.links.seen_by(named, subject) for subject in _subjects(case, named.hull))


def _subjects(case: Case, hull: str) -> set[Subject]:
    """The subjects of the nonconformity that concern this hull."""
    own = [(case.row.subject_kind, case.row.subject)] if case.row.subject_kind and case.row.subject else []
    return {*own, *((finding.subject_kind, finding.subject) for finding in case.against(hull))}


def withdraw(tx: WriteTransaction, key: str, reason: str) -> None:
    """Withdraws a decision. Every hull that the decision freed or scrapped is held again."""
    tx.actor.require(QA)
    made = tx.get_or_raise(Disposition, key)
    if made.withdrawn_at:
        raise Refused(_("{number} is already withdrawn", number=key))
    if not reason.strip():
        raise Refused(_("Withdrawing needs a reason"), "reason")
    tx.put(Disposition, reason, number=key, withdrawn_at=tx.now)
    tx.put_drafts([reopening_draft(made.nonconformity, f"{key} was withdrawn")])
    tx.put_drafts(hold_draft(tx, hold.hull, hold.nonconformity) for hold in tx.where_in(Hold, "lifted_by", [key]))
    recompute(tx)


def _lift(tx: WriteTransaction, disposition: str, holds: Iterable[tuple[str, str]]) -> None:
    lifted = {"lifted_at": tx.now, "lifted_by": disposition}
    tx.put_many(Hold, ({"hull": hull, "nonconformity": number, **lifted} for hull, number in holds))
