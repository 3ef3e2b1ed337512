"""Opens a nonconformity for each cause of failure, and places its holds. Nothing here lifts a hold."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from itertools import chain
from typing import Any

from qms.core.checks import FAIL, MISSING
from qms.core.codes import natural
from qms.core.roles import QA
from qms.core.standards import CLASS
from qms.core.text import Text, _, joined
from qms.gate.assessment import HullAssessment, in_history
from qms.gate.coverage import Coverage, FindingVersion, Links, covers_in, records_behind, version_of
from qms.gate.evidence import Subject, hulls_on
from qms.gate.judging import judge_of, message_of, subject_label
from qms.gate.records.dispositions import HISTORY, NAMED, RETURN, Disposed, Disposition
from qms.gate.records.nonconformities import BY_RULE, LOST_EVIDENCE, Hold, Nonconformity
from qms.ledger.entries import Action, Entry
from qms.register.standards import has_own_type, standards_of
from qms.storage.derived import Finding, HullState
from qms.storage.history import work_day
from qms.storage.kinds import kind_of, kinds
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import Draft
from qms.storage.write import WriteTransaction

TITLE_LENGTH = 2000


def active_holds(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, list[Hold]]:
    held = tx.grouped(Hold, "hull", hulls)
    return {hull: on for hull, holds in held.items() if (on := [hold for hold in holds if hold.lifted_at is None])}


def hold_draft(tx: WriteTransaction, hull: str, number: str, **cells: Any) -> Draft:
    """Places a hold, or places it again if it was lifted."""
    cells |= {"hull": hull, "nonconformity": number, "placed_at": tx.now}
    return Draft(kind_of(Hold), cells, reason="Held again", erase=["lifted_at", "lifted_by"])


def place_holds(tx: WriteTransaction, found: Mapping[str, HullAssessment]) -> None:
    """Places every hold that these hulls should have and do not have yet."""
    held = [each for each in found.values() if each.holds]
    nonconformities = tx.by_key(Nonconformity, (hold.nonconformity for each in held for hold in each.holds))
    # A nonconformity can close while it holds scrapped or voided hulls. Reopen it if such a hull comes back.
    awake = {hold.nonconformity for each in held if not each.scrapped for hold in each.holds}
    if closed := sorted(number for number in awake if nonconformities[number].closed_at):
        tx.put_drafts([reopening_draft(number, "It holds a hull again") for number in closed], automatic=True)
    unheld = _unheld(tx, found, nonconformities)
    numbers = open_for(tx, {version_of(f): f for findings in unheld.values() for f in findings}.values())
    # Thousands of hulls may be held for the same failures, so build each text only once.
    worded: dict[tuple[FindingVersion, ...], dict[str, str]] = {}
    drafts = []
    for (hull, cause), own in unheld.items():
        if (marks := tuple(map(version_of, own))) not in worded:
            worded[marks] = {"why": in_words(own), "subject_kind": own[0].subject_kind, "subject": own[0].subject}
        drafts.append(hold_draft(tx, hull, numbers[cause], **worded[marks]))
    subjects = set(chain.from_iterable(each.subjects for each in found.values()))
    drafts += [*_raised(tx, found, subjects), *_no_longer_history(tx, found), *_spent_repairs(found)]
    if drafts:
        tx.put_drafts(drafts, automatic=True)


def _unheld(
    tx: WriteTransaction, found: Mapping[str, HullAssessment], nonconformities: Mapping[str, Nonconformity]
) -> dict[tuple[str, str], list[Finding]]:
    """The failures that should hold a hull and do not yet, by hull and cause."""
    old = {f.cause for each in found.values() if each.history for f in each.findings if f.verdict == FAIL}
    reported = {row.cause for row in tx.where_in(Nonconformity, "cause", old)}
    unheld: dict[tuple[str, str], list[Finding]] = {}
    for hull in sorted((hull for hull, each in found.items() if each.findings), key=natural):
        assessment = found[hull]
        held_for = {nonconformities[hold.nonconformity].cause for hold in assessment.holds}
        for finding in assessment.findings:
            # A history hull is held only for a cause that has a nonconformity, and never for its own old values.
            past = assessment.history and (_is_old(tx, finding) or finding.cause not in reported)
            if finding.verdict == FAIL and finding.cause not in held_for and not past:
                unheld.setdefault((hull, finding.cause), []).append(finding)
    return unheld


def _is_old(tx: WriteTransaction, finding: Finding) -> bool:
    """Whether the finding is about the time before the start date.

    That means that it comes from one hull's own values or its place in a count, and uses no test made since that date.
    Only a QA manager brings in history, so a record that anyone else has just entered is new, whatever its date.
    """
    if finding.cause != f"hulls:{finding.subject}" and not judge_of(finding).counts_hulls:
        return False
    for name, key in records_behind(finding):
        kind = kinds().get(name)
        if kind and kind.hull_field and (row := tx.get(kind.model, key)):
            day = work_day(tx, name, row)
            is_recent = day and day >= (tx.settings.start_date or date.min)
            if is_recent or (row.entry > tx.start and not tx.actor.may(QA)):
                return False
    return True


def raised_by_hand(tx: ReadTransaction, subjects: Iterable[Subject]) -> dict[Subject, list[Nonconformity]]:
    """The nonconformities that people raised on these subjects, and that still hold later hulls.

    A nonconformity stops holding later hulls when a disposition frees the whole subject.
    """
    about = {raised_on(subject): subject for subject in subjects}
    raised = tx.where_in(Nonconformity, "cause", about)
    decided = tx.where_in(Disposition, "nonconformity", (row.key for row in raised))
    settled = {d.nonconformity for d in decided if d.scope != NAMED and d.action != RETURN and not d.withdrawn_at}
    found: dict[Subject, list[Nonconformity]] = {}
    for row in raised:
        if row.key not in settled:
            found.setdefault(about[row.cause or ""], []).append(row)
    return found


def _raised(
    tx: WriteTransaction, found: Mapping[str, HullAssessment], subjects: Collection[Subject]
) -> Iterator[Draft]:
    """Yields holds for faults that people reported. A freed hull is held again if it gets a new link to the subject."""
    raised, links = raised_by_hand(tx, subjects), Links(tx, found)
    for hull, assessment in found.items() if raised else ():
        holds = {hold.nonconformity: hold for hold in assessment.every_hold}
        decided = {decision.disposition.key: decision.named for decision in assessment.decisions}
        for subject, row in ((each, row) for each in assessment.subjects for row in raised.get(each, ())):
            if hold := holds.get(row.key):
                freed_by = decided.get(hold.lifted_by or "")
                if freed_by is None or links.seen_by(freed_by, subject):
                    continue
            lacking = not assessment.history and any(belongs(finding, row) for finding in assessment.findings)
            if lacking or row.source != LOST_EVIDENCE:
                yield hold_draft(tx, hull, row.key, why=row.title, subject_kind=row.subject_kind, subject=row.subject)


def _spent_repairs(found: Mapping[str, HullAssessment]) -> Iterator[Draft]:
    """Ends a repair's cover of a fault that is gone from the records. If the fault comes back, it counts as new."""
    for hull, assessment in found.items():
        for named in (decision.named for decision in assessment.decisions if decision.named.passed_at):
            findings = [*assessment.findings, *(finding for finding, _disposition in assessment.disposed)]
            present, covers = {version_of(finding)[:3] for finding in findings}, covers_in(named)
            if len(kept := [cover.dump() for cover in covers if cover[:3] in present]) < len(covers):
                cells = {"hull": hull, "disposition": named.disposition, "evidence": kept}
                yield Draft(kind_of(Disposed), cells, reason="The repaired fault is no longer on record")


def _no_longer_history(tx: WriteTransaction, found: Mapping[str, HullAssessment]) -> Iterator[Draft]:
    """Holds a hull again if it was freed as history and is no longer history.

    `_unheld` deals with the hulls that have a failed finding. This function deals with the others.
    """
    for hull, assessment in found.items():
        if assessment.decisions and not assessment.history:
            excuses = {each.disposition.key for each in assessment.decisions if each.disposition.action == HISTORY}
            for hold in (hold for hold in assessment.every_hold if hold.lifted_by in excuses):
                row = tx.get_or_raise(Nonconformity, hold.nonconformity)
                if not any(finding.verdict == FAIL and belongs(finding, row) for finding in assessment.findings):
                    yield hold_draft(tx, hull, row.key)


def report_failures(tx: WriteTransaction, failures: Iterable[Finding], arrived: Collection[str]) -> None:
    """Opens a nonconformity for each new or changed failure that holds no hull.

    `arrived` names the hulls that were just added. If all the hulls of a failure are history and were added with it,
    the failure is old and gets no nonconformity. In a yard that also builds to its own specification, a class finding
    on a material waits until a hull under class uses that material.
    """
    failures = list(failures)
    touched = hulls_on(tx, {(failure.subject_kind, failure.subject) for failure in failures})
    states = tx.by_key(HullState, set().union(*touched.values()))
    history = in_history(tx, states)
    being_dealt_with = tx.where_in(Nonconformity, "cause", (failure.cause for failure in failures))
    still_open = {row.cause for row in being_dealt_with if row.closed_at is None}
    coverage = Coverage(tx, (), failures)

    def is_news(failure: Finding) -> bool:
        resting = touched[failure.subject_kind, failure.subject]
        hulls = {hull for hull in resting if hull in states and standards_of(states[hull]).take_in(failure.scope)}
        if not hulls:
            return failure.cause in still_open or failure.scope != CLASS or not has_own_type(tx)
        if not hulls <= history:
            return failure.cause in still_open
        return not (_is_old(tx, failure) or all(hull in arrived for hull in hulls))

    open_for(tx, [failure for failure in failures if is_news(failure) and not coverage.accepting(failure)])


def raised_on(subject: Subject) -> str:
    """The `cause` of a nonconformity that a person raised on a subject. It is used to hold later hulls too."""
    return "raised:{}:{}".format(*subject)


def belongs(finding: Finding, nonconformity: Nonconformity) -> bool:
    if nonconformity.source != LOST_EVIDENCE:
        return finding.verdict == FAIL and finding.cause == nonconformity.cause
    same = (finding.subject_kind, finding.subject) == (nonconformity.subject_kind, nonconformity.subject)
    return same and finding.verdict == MISSING and finding.rule in (nonconformity.rules or ())


def findings_under(tx: ReadTransaction, nonconformities: Collection[Nonconformity]) -> dict[str, list[Finding]]:
    """The current findings of each nonconformity, by its number."""
    failures = tx.grouped(Finding, "cause", (row.cause for row in nonconformities))
    gaps = tx.grouped(Finding, "subject", (row.subject for row in nonconformities if row.source == LOST_EVIDENCE))
    found = {}
    for row in nonconformities:
        likely = gaps.get(row.subject, []) if row.source == LOST_EVIDENCE else failures.get(row.cause, [])
        found[row.key] = sorted((finding for finding in likely if belongs(finding, row)), key=_in_order)
    return found


def open_for(tx: WriteTransaction, failures: Iterable[Finding]) -> dict[str, str]:
    """Returns the number of the open nonconformity for each cause. Opens a nonconformity where there is none."""
    by_cause: dict[str, list[Finding]] = {}
    for failure in sorted(failures, key=_in_order):
        by_cause.setdefault(failure.cause, []).append(failure)
    if not by_cause:
        return {}
    kind = kind_of(Nonconformity)
    existing = {row.cause: row for row in tx.where_in(Nonconformity, "cause", by_cause) if row.closed_at is None}
    drafts = []
    for cause, found in by_cause.items():
        first, rules = found[0], {finding.rule for finding in found}
        if row := existing.get(cause):
            cells = {"number": row.number, "rules": rules | set(row.rules or ())}
            drafts.append(Draft(kind, cells, reason="A further rule failed"))
            continue
        opening = {
            "title": f"{first.cause_title}: {message_of(first).english}"[:TITLE_LENGTH],
            "description": in_words(finding for finding in found if finding.subject == first.subject),
            "source": BY_RULE,
            "opened_at": tx.now,
            "cause": cause,
            "subject_kind": first.subject_kind,
            "subject": first.subject,
            "rules": rules,
        }
        drafts.append(Draft(kind, opening))
    return dict(zip(by_cause, tx.put_drafts(drafts, automatic=True).keys, strict=True))


def opening_entry(tx: ReadTransaction, row: Nonconformity) -> int:
    """The number of the ledger entry that opened the nonconformity."""
    (opened,) = tx.where_in(Entry, "key", [row.key], kind=kind_of(Nonconformity).name, action=Action.ADD.value)
    return opened.number


def reopening_draft(number: str, reason: str) -> Draft:
    return Draft(kind_of(Nonconformity), {"number": number}, reason=reason, erase=["closed_at", "closed_by"])


def in_words(findings: Iterable[Finding]) -> str:
    lines = {
        f"{subject_label(finding.subject_kind).english} {finding.subject}: {message_of(finding).english}": None
        for finding in findings
    }
    return "\n".join(lines)[: TITLE_LENGTH * 4]


def _in_order(finding: Finding) -> tuple[object, ...]:
    return natural(finding.cause), natural(finding.subject), finding.rule


def titles(tx: ReadTransaction, nonconformities: Collection[Nonconformity]) -> dict[str, Text]:
    """The translatable title of each nonconformity, by its number."""
    findings = tx.grouped(Finding, "subject", (row.subject for row in nonconformities if row.subject))
    return {row.key: translate_stored(row.title, findings.get(row.subject, ())) for row in nonconformities}


def translate_stored(stored: str, findings: Iterable[Finding]) -> Text:
    """Makes stored English text translatable, by matching each line with the message of a current finding."""
    known = {}
    for finding in findings:
        named = _("{kind} {key}", kind=subject_label(finding.subject_kind), key=finding.subject)
        for subject in (finding.cause_title, named, _("Hull {hull}", hull=finding.subject)):
            message = joined([subject, message_of(finding)], ": ")
            known[message.english] = message
    return joined((known.get(line, line) for line in stored.split("\n")), "\n")
