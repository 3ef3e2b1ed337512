"""The scheme of a hull type or a material: its terms, its history, and what its next lot needs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sampling
from qms.core.codes import natural
from qms.core.errors import Refused
from qms.core.roles import QA
from qms.core.text import Text, _
from qms.register.materials import Material
from qms.register.types import HullType
from qms.storage.kinds import join_key
from qms.storage.read import ReadTransaction
from qms.storage.write import WriteTransaction
from qms.subjects.inspection.progress import LotProgress, progress_of_lots
from qms.subjects.inspection.records import InspectionLot, InspectionScheme, SwitchingDecision
from qms.subjects.inspection.rules import Outcome, is_class_plan
from sampling import Decision, Inspected, Severity, State

VERIFIED_BY_PRODUCT = "3A"


class Turn(NamedTuple):
    """A lot or a switching decision, and the state of each inspection item after it."""

    event: LotProgress | SwitchingDecision
    states: dict[str, State]
    before: dict[str, State]

    @property
    def switches(self) -> dict[str, Severity]:
        now = {item: state.severity for item, state in self.states.items()}
        return {item: each for item, each in now.items() if each is not self.before.get(item, State()).severity}


@dataclass
class Scheme:
    tx: ReadTransaction
    field: str
    """`type` or `material`."""
    code: str

    def __post_init__(self) -> None:
        of_hulls, tx = self.field == "type", self.tx
        self.design = tx.get_or_raise(HullType, self.code) if of_hulls else None
        if not of_hulls:
            tx.get_or_raise(Material, self.code)
        self.key = join_key(self.code, None) if of_hulls else join_key(None, self.code)
        self.row = row = tx.get(InspectionScheme, self.key)
        self.rule = rule = tx.rules("inspection.lot", tx.calendar.today)
        self.level = (row and row.level) or str(rule.limits["level"])
        self.aql = (row and row.aql) or str(rule["aql"])
        self.switching = bool(row and row.switching)
        self.agreement = row.agreement if row else None
        further = (row and row.further_items) or []
        self.items = list(dict.fromkeys([*rule.limits["hull_items" if of_hulls else "delivery_items"], *further]))

    @cached_property
    def history(self) -> list[Turn]:
        """Oldest first. Each item switches on its own, and only a lot's first inspection counts."""
        lots = sorted(self.tx.where_in(InspectionLot, self.field, [self.code]), key=lambda lot: natural(lot.key))
        decisions = self.tx.grouped(SwitchingDecision, "after", (lot.key for lot in lots))
        turns, states = [], dict[str, State]()
        for number, progress in progress_of_lots(self.tx, lots).items():
            before, states = (
                states,
                states
                | {
                    tally.item: states.get(tally.item, State()).after(Inspected(tally.plan, tally.nonconforming))
                    for tally in progress.tallies
                    if tally.accepted is not None and progress.outcome in (Outcome.ACCEPTED, Outcome.REFUSED)
                },
            )
            turns.append(Turn(progress, states, before))
            for decision in sorted(decisions.get(number, ()), key=lambda each: each.entry):
                before, states = (
                    states,
                    {item: state.after(Decision(decision.decision)) for item, state in states.items()},
                )
                turns.append(Turn(decision, states, before))
        return turns

    @property
    def lots(self) -> list[LotProgress]:
        return [turn.event for turn in self.history if isinstance(turn.event, LotProgress)]

    @property
    def open_lot(self) -> LotProgress | None:
        return next((progress for progress in self.lots if progress.outcome is Outcome.OPEN), None)

    @property
    def states(self) -> dict[str, State]:
        """The state of each item under the switching rules, whether or not the yard follows those rules."""
        last = self.history[-1].states if self.history else {}
        return {item: last.get(item, State()) for item in self.items}

    @property
    def severities(self) -> dict[str, Severity]:
        return {item: state.severity if self.switching else Severity.NORMAL for item, state in self.states.items()}

    def plans(self, size: int) -> dict[str, sampling.Plan]:
        return {item: sampling.plan(size, self.level, self.aql, each) for item, each in self.severities.items()}

    @property
    def decisions(self) -> list[Decision]:
        """The switching decisions that would change something now."""
        open_to = [each for each in Decision if self.switching or each is not Decision.REDUCE]
        return [each for each in open_to if any(state.after(each) != state for state in self.states.values())]

    def obstacles(self) -> Iterator[Text]:
        """Why no lot can be formed now."""
        if self.open_lot:
            yield _("Finish {number} first: its result may change the next plan", number=self.open_lot.lot.key)
        if Severity.DISCONTINUED in self.severities.values():
            yield _("Sampling is discontinued until the authority agrees that the cause is dealt with")
        bound = self.design is not None and self.design.scheme == VERIFIED_BY_PRODUCT
        if bound and not self.agreement and not is_class_plan(self.rule, self.level, self.aql):
            yield _("Under scheme 3A, another level or AQL than the class scheme's needs the society's agreement")


def decide(tx: WriteTransaction, field: str, code: str, decision: str, grounds: str) -> SwitchingDecision:
    """Records an agreement to reduce or to resume, or that production has turned irregular."""
    tx.actor.require(QA)
    scheme = Scheme(tx, field, code)
    if decision not in scheme.decisions:
        raise Refused(_("The switching rules do not allow that decision now"), "decision")
    cells = {field: code, "decision": decision, "grounds": grounds, "after": scheme.lots[-1].lot.key}
    return tx.put(SwitchingDecision, "", erase=(), decided_at=tx.now, **cells)
