"""The stage of each nonconformity, and what is left to do before it can close."""

from collections.abc import Collection, Iterator
from enum import StrEnum
from typing import NamedTuple

from qms.core.codes import natural
from qms.core.text import Text, _, abbreviated_list
from qms.gate.assessment import HullAssessment, assess_hulls
from qms.gate.coverage import Coverage
from qms.gate.holds import belongs, findings_under
from qms.gate.records.dispositions import CLERICAL, HISTORY, Disposition
from qms.gate.records.nonconformities import CorrectiveAction, Hold, Nonconformity
from qms.storage.derived import Finding
from qms.storage.read import ReadTransaction


class Stage(StrEnum):
    DISPOSITION = "disposition"
    INSPECTION = "inspection"
    CAUSE = "cause"
    ACTIONS = "actions"
    READY = "ready"
    CLOSED = "closed"


STAGE_NAMES = {
    Stage.DISPOSITION: _("Needs a decision"),
    Stage.INSPECTION: _("Awaits inspection"),
    Stage.CAUSE: _("Needs its cause"),
    Stage.ACTIONS: _("Corrective action"),
    Stage.READY: _("Ready to close"),
    Stage.CLOSED: _("Closed"),
}


class Case(NamedTuple):
    row: Nonconformity
    findings: list[Finding]
    holds: list[Hold]
    """Every hold that the nonconformity has placed, including lifted holds."""
    held: dict[str, HullAssessment]
    """The hulls that are held now. Scrapped and voided hulls are left out, because they need no decision."""
    dispositions: list[Disposition]
    """The nonconformity's dispositions, including withdrawn ones."""
    conceded: list[Disposition]
    """The concessions that cover the findings for every hull. Empty unless all the findings are covered."""
    actions: list[CorrectiveAction]

    def against(self, hull: str) -> list[Finding]:
        """The findings of this nonconformity that no disposition covers for this held hull."""
        return [finding for finding in self.held[hull].findings if belongs(finding, self.row)]

    @property
    def unconceded(self) -> list[Finding]:
        return [] if self.conceded else self.findings

    @property
    def mending(self) -> list[str]:
        return [hull for hull, assessment in self.held.items() if assessment.mending(self.row.key)]

    @property
    def in_force(self) -> list[Disposition]:
        return [disposition for disposition in self.dispositions if disposition.withdrawn_at is None]

    @property
    def needs_cause(self) -> bool:
        return any(each.action not in CLERICAL for each in self.in_force) or not (self.in_force or self.conceded)

    @property
    def stage(self) -> Stage:
        return Stage.CLOSED if self.row.closed_at else next((stage for stage, _said in self.lacks()), Stage.READY)

    def lacks(self) -> Iterator[tuple[Stage, Text]]:
        mending = self.mending
        if waiting := sorted(self.held.keys() - set(mending), key=natural):
            yield Stage.DISPOSITION, _("These hulls wait for a decision: {hulls}", hulls=abbreviated_list(waiting))
        elif not self._decided():
            yield Stage.DISPOSITION, _("It needs a disposition")
        if mending:
            yield (
                Stage.INSPECTION,
                _("These hulls have yet to pass inspection: {hulls}", hulls=abbreviated_list(mending)),
            )
        if self.needs_cause and not self.row.root_cause:
            yield Stage.CAUSE, _("The cause is not recorded")
        for action in self.actions:
            if action.done_on is None:
                yield Stage.ACTIONS, _("{number} is not done", number=action.key)
            elif action.effective is None:
                yield Stage.ACTIONS, _("Whether {number} worked has not been checked", number=action.key)
        if self.actions and all(action.effective is False for action in self.actions):
            yield Stage.ACTIONS, _("No corrective action has worked, so another is needed")
        if self.needs_cause and not self.actions and not self.row.no_action_reason:
            yield Stage.ACTIONS, _("It needs a corrective action, or the reason why none is needed")

    def _decided(self) -> bool:
        if self.conceded or not (self.row.subject or self.holds):
            return True
        # An entry error means that there was no failure, so it does not count as a decision while a finding remains.
        return any(not self.findings or each.action not in CLERICAL or each.action == HISTORY for each in self.in_force)


def cases(tx: ReadTransaction, rows: Collection[Nonconformity]) -> dict[str, Case]:
    numbers = [row.key for row in rows]
    holds, dispositions = (
        tx.grouped(Hold, "nonconformity", numbers),
        tx.grouped(Disposition, "nonconformity", numbers),
    )
    actions, findings = tx.grouped(CorrectiveAction, "nonconformity", numbers), findings_under(tx, rows)
    found = assess_hulls(tx, {hold.hull for each in holds.values() for hold in each if hold.lifted_at is None})
    live = {hull: assessment for hull, assessment in found.items() if not assessment.scrapped}
    coverage = Coverage(tx, (), (finding for each in findings.values() for finding in each))
    result = {}
    for row in rows:
        placed = sorted(holds.get(row.key, ()), key=lambda hold: natural(hold.hull))
        accepting = [coverage.accepting(finding) for finding in findings[row.key]]
        result[row.key] = Case(
            row,
            findings[row.key],
            placed,
            held={hold.hull: live[hold.hull] for hold in placed if hold.lifted_at is None and hold.hull in live},
            dispositions=sorted(dispositions.get(row.key, ()), key=lambda each: natural(each.key)),
            conceded=list({each.key: each for each in accepting if each}.values()) if all(accepting) else [],
            actions=sorted(actions.get(row.key, ()), key=lambda each: natural(each.key)),
        )
    return result


def case_of(tx: ReadTransaction, number: str) -> Case:
    return cases(tx, [tx.get_or_raise(Nonconformity, number)])[number]
