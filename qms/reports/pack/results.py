"""Runs every check of the period again from the records, so that passes are counted and not assumed."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

from qms.core.checks import PASS, Check, Verdict, worst
from qms.core.codes import natural
from qms.gate.evidence import Subject
from qms.gate.judging import Judge, judges
from qms.reports.gathering import subjects_for
from qms.reports.pack.period import Period
from qms.storage.kinds import Kind, kinds
from qms.storage.read import chunks

# There are thousands of these subjects, so their checks are counted but not kept.
_MANY = ("hulls", "welds")


class Found(NamedTuple):
    subject_kind: str
    subject: str
    rule: str
    title: str
    verdict: Verdict
    clause: str
    message: str


class Results:
    def __init__(self, period: Period, progress: Callable[[float], None]) -> None:
        self.by_rule: dict[tuple[str, str, str], Counter[Verdict]] = defaultdict(Counter)
        """By the rule's id, title and clause."""
        self.verdicts: dict[Subject, Verdict] = {}
        self.findings: list[Found] = []
        self.checks: dict[Subject, list[Check]] = defaultdict(list)
        work = [(judge, keys) for judge in judges() for keys in chunks(_subjects(period, judge), 500)]
        for done, (judge, keys) in enumerate(work):
            progress(done / len(work))
            for key, checks, _links, _scope in judge.run(period.tx, keys):
                for check in filter(None, checks):
                    self._count((judge.subject_kind, key), check)
        self.findings.sort(key=lambda found: (found.verdict, found.rule, natural(found.subject)))

    def verdict_of(self, kind: Kind, row: Any) -> Verdict | None:
        return next(filter(None, (self.verdicts.get((kind.name, key)) for key in subjects_for(kind, row))), None)

    def of_kind(self, kind_name: str) -> list[tuple[str, list[Check]]]:
        found = ((key, checks) for (name, key), checks in self.checks.items() if name == kind_name)
        return sorted(found, key=lambda pair: natural(pair[0]))

    def _count(self, subject: Subject, check: Check) -> None:
        rule = check.rule
        self.by_rule[rule.id, rule.title.template, rule.clause][check.verdict] += 1
        # A passing instrument check must not make the measured record pass. Its values may be judged under the hull.
        if check.verdict is PASS and rule.id.startswith("instrument.") and subject[0] != "calibrations":
            return
        self.verdicts[subject] = worst([check.verdict, self.verdicts.get(subject, PASS)])
        if subject[0] not in _MANY:
            self.checks[subject].append(check)
        if check.verdict is not PASS:
            message = "; ".join(str(part.sentence) for part in check.deciding_parts)
            self.findings.append(Found(*subject, rule.id, str(rule.title), check.verdict, rule.clause, message))


def _subjects(period: Period, judge: Judge) -> list[str]:
    if judge.subject_kind == "hulls":
        return [hull.key for hull in sorted(period.hulls, key=lambda hull: (hull.series, hull.built_at))]
    kind, records = kinds()[judge.subject_kind], period.records
    keys = {key for row in records.rows[kind.name].values() for key in subjects_for(kind, row)}
    linked = {key for kind_name, key in records.subjects if kind_name == kind.name}
    return sorted(linked | keys.intersection(period.tx.scalars(judge.all_keys_query)))
