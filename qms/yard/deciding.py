"""What may be decided about a nonconformity as it stands."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from sqlmodel import col

from qms.errors import Problem
from qms.ledger.entries import Action, Entry
from qms.records import dispositions as d
from qms.records.derived import Finding
from qms.records.kinds import kind_of
from qms.records.nonconformities import BY_RULE, Nonconformity
from qms.rules.checks import FAIL, MISSING
from qms.text import Text, _, some
from qms.yard.cases import Case
from qms.yard.changes import Draft
from qms.yard.evidence import checks_on
from qms.yard.history import row_of
from qms.yard.judging import message_of
from qms.yard.merging import read_draft
from qms.yard.opening import opening_entry
from qms.yard.reader import Reader

_DELIVERED = ("lots", "materials")
CONCEDED_WHOLE = (*_DELIVERED, "types")


class Ruling(NamedTuple):
    """A decision as a QA manager puts it."""

    action: str
    grounds: str
    hulls: Collection[str] = ()
    scope: str = d.NAMED
    concession: str | None = None
    concession_file: str | None = None
    rules: Collection[str] = ()
    """For a concession on a material: the rules conceded. By default, all that fail."""
    lowest: Decimal | str | None = None
    highest: Decimal | str | None = None
    gaps_accepted: bool = False
    """It also covers the blanks within the checks that fail."""


def scopes_for(row: Nonconformity, action: str) -> list[str]:
    """What this decision can cover. With none, it does not apply."""
    if action == d.RETURN:
        return [d.WHOLE] if row.subject_kind in _DELIVERED else []
    if action in (d.ENTRY_ERROR, d.LATE_EVIDENCE):
        return [d.NAMED, d.WHOLE]
    if action == d.USE_AS_IS and row.subject_kind in CONCEDED_WHOLE:
        return [d.NAMED, d.WHOLE, *([d.MATERIAL] if (row.subject_kind, row.source) == ("lots", BY_RULE) else [])]
    return [d.NAMED] if action in d.ACTIONS else []


def hulls_of(case: Case, ruling: Ruling) -> list[str]:
    """The held hulls that a decision names. A returned lot's hulls are built, and need a decision of their own."""
    if ruling.action == d.RETURN:
        return []
    return [hull for hull in case.held if ruling.scope != d.NAMED or hull in ruling.hulls]


def objections(book: Reader, case: Case, ruling: Ruling) -> Iterator[Problem]:
    row, action = case.row, ruling.action
    if row.closed_at:
        yield Problem(_("{number} is closed", number=row.key))
    if ruling.scope not in scopes_for(row, action):
        yield Problem(_("That decision does not apply to {number} in that way", number=row.key), "scope")
        return
    if ruling.scope == d.NAMED:
        if strangers := sorted(set(ruling.hulls) - case.held.keys()):
            yield Problem(_("{number} does not hold {hulls}", number=row.key, hulls=some(strangers)), "hulls")
        elif not ruling.hulls and (case.held or action in (*d.MENDING, d.HISTORY)):
            yield Problem(_("Choose the hulls that this decision covers"), "hulls")
    if action in d.EXCUSING and not ruling.gaps_accepted and (gaps := gaps_within(book, _covered(case, ruling))):
        said = _("Evidence is missing too. Enter it first, or accept that it cannot be had: {gaps}", gaps=some(gaps))
        yield Problem(said, "gaps_accepted")
    if action == d.USE_AS_IS:
        yield from _unconceded(book, case, ruling)
    elif action == d.HISTORY:
        yield from _not_history(book, case, hulls_of(case, ruling))
    elif action in d.CLERICAL:
        yield from _still_wrong(case, ruling)


def gaps_within(book: Reader, findings: Iterable[Finding]) -> list[Text]:
    """The blanks in checks that fail. A failure outweighs them, so they have no finding of their own."""
    failures = {(f.subject_kind, f.subject, f.rule) for f in findings if f.verdict == FAIL}
    gaps = (
        part.sentence
        for each in checks_on(book, {(kind, key) for kind, key, _rule in failures})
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


def _unconceded(book: Reader, case: Case, ruling: Ruling) -> Iterator[Problem]:
    if needs_concession(case, _covered(case, ruling)):
        spec = kind_of(d.Disposition).specs["concession"]
        if not read_draft(Draft(kind_of(d.Disposition), {spec.name: ruling.concession}), book.calendar, False)[0]:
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
    standing = [finding for hull in hulls for finding in case.against(hull)] if hulls else case.unconceded
    if standing:
        said = _(
            "{number} still stands, so put the record right first: {finding}",
            number=case.row.key,
            finding=message_of(standing[0]),
        )
        yield Problem(said)
    if mending := [hull for hull in case.mending if hull in hulls]:
        yield Problem(_("Rework was decided for {hulls}. Only an inspection ends that", hulls=some(mending)), "hulls")


def _not_history(book: Reader, case: Case, hulls: list[str]) -> Iterator[Problem]:
    """It excuses what was known before a hull became history. A later failure is a recall like any other."""
    opened = opening_entry(book, case.row)
    dated = book.find(Entry, col(Entry.kind) == "settings", order_by=[col(Entry.number)])
    start = book.settings.start_date
    since = next(entry.number for entry in dated if row_of(entry).start_date == start)
    left = {e.key: e.number for e in book.among(Entry, "key", hulls, kind="departures", action=Action.ADD.value)}
    if others := [h for h in hulls if not case.held[h].history or opened > max(left[h], since)]:
        said = _(
            "This is only for hulls that became history after {number} was opened, and not for {hulls}",
            number=case.row.key,
            hulls=some(others),
        )
        yield Problem(said, "hulls")
