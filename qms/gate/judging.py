"""Defines judges, which check subjects against rules, and diffs their results with the stored findings and links."""

from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import PASS, Check
from qms.core.faults import Fault, faults_of
from qms.core.installed import modules
from qms.core.text import Text
from qms.ledger.entries import canonical, sha256
from qms.register.standards import may_change_standards
from qms.rows import Row, row_maker, row_type, table_of
from qms.storage.bulk import diff_rows
from qms.storage.derived import Finding, HullState, Link
from qms.storage.kinds import Record, kinds
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, VerdictChange, versions


class Dependency(NamedTuple):
    """Says that a hull depends on a subject. Holds and missing evidence spread to hulls only in this way."""

    hull: str
    subject_kind: str
    subject: str
    kg: Decimal | None = None
    via: str | None = None
    """The part of the hull that depends on the subject, such as a weld. Set it if a hull can gain more such parts."""


class JudgeResult(NamedTuple):
    key: str
    checks: Iterable[Check | None]
    """`None` stands for a rule that does not apply."""
    links: Iterable[Dependency] = ()
    scope: str = ""
    """For a shared subject, says which hulls these checks apply to. See `Standards.take_in`."""


Watch = Callable[[ReadTransaction, Sequence[RowChange]], Iterable[str | None]]


@dataclass(frozen=True, eq=False)
class Judge:
    """Judges subjects of one kind. The result depends only on the records, never on the clock or the order of entry."""

    name: str
    subject_kind: str
    run: Callable[[ReadTransaction, Collection[str]], Iterable[JudgeResult]]
    """Judges many keys in a fixed number of queries. Skips a key that is gone, or that the judge does not apply to."""
    all_keys_query: Any
    """A query for every key that the judge may have to judge."""
    watches: Mapping[type[Row], Watch]
    """For each table that the judge reads, a function that maps changed rows to the keys to judge again."""
    order: int = 50
    """Judges run in this order. A judge that reads another judge's findings or links needs a higher number."""
    label: Text | None = None
    """The name that users see for the subject, if the subject is not a single record of its kind."""
    evidence: tuple[type[Record], ...] = ()
    """The kinds of record that supply missing evidence.

    Pages link to their forms. The default is the subject's own record.
    """
    needs_repeat: Callable[[ReadTransaction, str, Finding], bool] | None = None
    """Tells whether a repaired hull needs a new test to end the finding, because an inspection is not enough."""
    within_concession: Callable[[ReadTransaction, Finding], bool] | None = None
    """Tells whether a concession on a whole material covers a lot's finding, although the lot's value is worse."""
    counts_hulls: bool = False
    """True if the judge's failures come from a hull's place in a count, and not from a test."""

    def __post_init__(self) -> None:
        if self.subject_kind == "hulls" and not self.evidence:
            raise TypeError(f"The judge {self.name} must name its evidence, so that pages can link to the right form")


@cache
def judges() -> list[Judge]:
    """Every judge that is defined in a `judges.py`, either directly or in a list."""
    values = [value for module in modules("judges") for value in vars(module).values()]
    found = {each for value in values for each in (value if type(value) is list else [value]) if type(each) is Judge}
    return sorted(found, key=lambda judge: (judge.order, judge.name))


def judge_of(finding: Finding) -> Judge:
    return judge_named(finding.judge)


@cache
def judge_named(name: str) -> Judge:
    return next(judge for judge in judges() if judge.name == name)


def needs_a_repeat(tx: ReadTransaction, hull: str, finding: Finding) -> bool:
    ask = judge_of(finding).needs_repeat
    return ask is not None and ask(tx, hull, finding)


def subject_label(kind_name: str) -> Text:
    labels = (judge.label for judge in judges() if judge.subject_kind == kind_name and judge.label)
    return next(labels, None) or kinds()[kind_name].singular


def watch_column(field: str = "key", *only: str) -> Watch:
    """Watches a table whose rows name the judged key in `field`. With `only`, just changes to those fields count."""
    return lambda _tx, changes: [getattr(row, field) for row in versions(changes, *only)]


def watch_via(model: type[Row], column: str, *only: str, take: str = "key") -> Watch:
    """Watches a table that rows of `model` refer to in `column`. The watch returns the `take` field of those rows."""

    def watch(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
        if model is HullState and column == "type":
            # The hulls of a new type are also new, so the judge sees them anyway.
            changes = [change for change in changes if change.old is not None]
        return [key for (key,) in tx.values_where_in(model, [take], column, (r.key for r in versions(changes, *only)))]

    return watch


def watch_linked(judge: str, subject_kind: str, *only: str) -> Watch:
    """Watches the subjects to which `judge` has linked its hulls."""

    def watch(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
        keys = [row.key for row in versions(changes, *only)]
        return [link.unit for link in tx.where_in(Link, "subject", keys, subject_kind=subject_kind, judge=judge)]

    return watch


def watch_hull_standards(model: type[Row], column: str = "hull", take: str = "key") -> Watch:
    """Watches for hulls whose standards changed. The watch returns `take` from the rows of `model` that name them."""

    def watch(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
        hulls = (c.old.key for c in changes if c.old and c.new and c.old.standards != c.new.standards)
        return [key for (key,) in tx.values_where_in(model, [take], column, hulls)]

    return watch


def watch_type_standards(model: type[Row]) -> Watch:
    """Watches types and their standards, which decide what applies to every row of `model`."""
    keys = sa.select(table_of(model).c.key)
    return lambda tx, changes: tx.scalars(keys) if may_change_standards(changes) else ()


def keys_to_judge_query(judge: Judge) -> Any:
    """A query for every key to judge, plus every key with stored results that may need deleting."""
    results = (
        sa.select(col(Finding.subject)).where(col(Finding.judge) == judge.name),
        sa.select(col(Link.unit)).where(col(Link.judge) == judge.name),
    )
    return sa.union(judge.all_keys_query, *results)


def diff_findings(
    tx: ReadTransaction, of: Sequence[Judge], keys: Collection[str], fresh: Container[str] = ()
) -> tuple[list[RowChange], list[RowChange]]:
    """Runs the judges on these keys, and returns the diffs against the stored findings and the stored links.

    The keys in `fresh` are known to have no stored results.
    """
    findings, links, link = {}, dict[tuple[str, ...], Any](), row_maker(Link)
    for judge in of:
        for key, checks, dependencies, scope in judge.run(tx, keys):
            for check in checks:
                if check is not None and check.verdict is not PASS:
                    findings[judge.subject_kind, key, judge.name, check.rule.id] = finding_of(judge, key, check, scope)
            for hull, subject_kind, subject, kg, via in dependencies:
                identity, parts = (key, judge.name, hull, subject_kind, subject), via and [via]
                if earlier := links.get(identity):
                    kg = kg if earlier.kg is None else earlier.kg + (kg or 0)
                    # A further use that has no name, such as a second charge from the same lot, gets a number.
                    parts = sorted({*(known := earlier.via or [""]), via or str(len(known) + 1)})
                links[identity] = link((*identity, kg, parts or None))
    keys, names = [key for key in keys if key not in fresh], {judge.name for judge in of}
    only = {"judge": of[0].name} if len(of) == 1 else {}
    found, linked = tx.where_in(Finding, "subject", keys, **only), tx.where_in(Link, "unit", keys, **only)
    stored_findings = {(r.subject_kind, r.subject, r.judge, r.rule): r for r in found if r.judge in names}
    stored_links = {(r.unit, r.judge, r.hull, r.subject_kind, r.subject): r for r in linked if r.judge in names}
    return diff_rows(stored_findings, findings), diff_rows(stored_links, links)


def finding_of(judge: Judge, key: str, check: Check, scope: str) -> Finding:
    label, evidence = subject_label(judge.subject_kind), [list(fault) for fault in faults_of(check)]
    cause, title = check.cause or (f"{judge.subject_kind}:{key}", Text("{kind} {key}", kind=label, key=key))
    finding: Finding = row_type(Finding)(
        subject=key,
        subject_kind=judge.subject_kind,
        rule=check.rule.id,
        judge=judge.name,
        verdict=check.verdict.value,
        clause=check.rule.clause,
        said=check.message.dump(),
        fingerprint=sha256(canonical(evidence))[:24],
        cause=cause,
        cause_title=title.english,
        evidence=evidence,
        needs_concession=check.rule.needs_concession,
        scope=scope,
    )
    return finding


def faults_in(finding: Finding) -> list[Fault]:
    return [Fault(*fields) for fields in finding.evidence]


def message_of(finding: Finding) -> Text:
    return Text.load(finding.said)


def verdict_changes(findings: Iterable[RowChange]) -> list[VerdictChange]:
    """Keeps the changes of findings that change a verdict. The absence of a finding counts as a pass."""
    found = []
    for change in findings:
        before, after = (PASS.value if each is None else each.verdict for each in (change.old, change.new))
        if before != after:
            row = change.row
            found.append(VerdictChange(row.subject_kind, row.subject, row.rule, before, after, message_of(row)))
    return found
