"""The progress of an inspection lot, derived from its draw and its examinations."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import sampling
from qms.core.codes import natural
from qms.core.text import Text, _
from qms.storage.read import ReadTransaction
from qms.subjects.inspection.records import Examination, InspectionLot, Member
from qms.subjects.inspection.rules import HULLS, UNITS, Outcome, Tally, Tick, names, outcome, plan_words

SUBJECT = "inspections"


def ticks(examinations: Iterable[Examination]) -> dict[str, Tick]:
    """The last result on each item."""
    return {
        item: Tick(conforms, each.key)
        for each in sorted(examinations, key=lambda each: each.entry)
        for conforms, items in ((True, each.conforming), (False, each.nonconforming))
        for item in items or ()
    }


def plans_in_words(plans: dict[str, sampling.Plan], of_hulls: bool) -> list[Text]:
    """One sentence, unless switching has given the items different plans."""
    groups: dict[str, tuple[Text, list[str]]] = {}
    for item, plan in plans.items():
        words = plan_words(plan, HULLS if of_hulls else UNITS)
        groups.setdefault(words.english, (words, []))[1].append(item)
    *few, (usual, _most) = sorted(groups.values(), key=lambda group: len(group[1]))
    apart = [_("{plan} (for {items})", plan=words, items=names(items)) for words, items in few]
    return [*apart, _("{plan} (for every other item)", plan=usual)] if apart else [usual]


@dataclass
class LotProgress:
    lot: InspectionLot
    examinations: Sequence[Examination]

    @cached_property
    def plans(self) -> dict[str, sampling.Plan]:
        lot = self.lot
        return {item: sampling.plan(lot.size, lot.level, lot.aql, severity) for item, severity in lot.severities}

    @property
    def words(self) -> list[Text]:
        return plans_in_words(self.plans, self.lot.type is not None)

    @cached_property
    def sample(self) -> dict[str, dict[str, Tick]]:
        """The results of the first inspection, by drawn hull or unit."""
        return self._ticks_by("sampled", (each for each in self.examinations if each.sampled))

    @cached_property
    def again(self) -> dict[str, dict[str, Tick]]:
        """The results of every later examination, by hull."""
        return self._ticks_by("hull", (each for each in self.examinations if not each.sampled))

    @cached_property
    def tallies(self) -> list[Tally]:
        tallies = []
        for item, plan in self.plans.items():
            ticked = [each[item] for each in self.sample.values() if item in each]
            bad = tuple(tick.examination for tick in ticked if not tick.conforms)
            tallies.append(Tally(item, plan, len(ticked), len(bad), bad))
        return tallies

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.ABANDONED if self.lot.abandoned_at else outcome(self.tallies)

    @cached_property
    def to_sample(self) -> dict[str, list[str]]:
        """The items still to be ticked, by drawn hull or unit. Empty once a re-examination has begun."""
        if self.again or self.lot.abandoned_at:
            return {}
        left = {
            unit: [i for i, plan in self.plans.items() if place < plan.n and i not in self.sample.get(unit, ())]
            for place, unit in enumerate(self.lot.drawn)
        }
        return {unit: left[unit] for unit in sorted(left, key=natural) if left[unit]}

    @cached_property
    def required(self) -> list[str]:
        """The items on which every hull of a refused lot is examined again.

        The society can waive only accepted items.
        """
        named = self.lot.named_items or self.plans
        return [tally.item for tally in self.tallies if tally.item in named or not tally.accepted]

    def awaited(self, hull: str) -> list[str]:
        """The items on which a hull of a refused lot has not been examined again."""
        if self.outcome is not Outcome.REFUSED:
            return []
        failed = [item for item, tick in self.sample.get(hull, {}).items() if not tick.conforms]
        done = self.again.get(hull, {})
        return [item for item in self.plans if (item in self.required or item in failed) and item not in done]

    def latest(self, hull: str) -> dict[str, Tick]:
        """A hull's latest results.

        If the lot was refused, the sample's results are left out: the refusal covers them.
        """
        sampled = {} if self.outcome is Outcome.REFUSED else self.sample.get(hull, {})
        return sampled | self.again.get(hull, {})

    @staticmethod
    def _ticks_by(field: str, examinations: Iterable[Examination]) -> dict[str, dict[str, Tick]]:
        groups: dict[str, list[Examination]] = {}
        for each in examinations:
            groups.setdefault(getattr(each, field), []).append(each)
        return {unit: ticks(each) for unit, each in groups.items()}


def progress_of_lots(tx: ReadTransaction, lots: Collection[InspectionLot]) -> dict[str, LotProgress]:
    examinations = tx.grouped(Examination, "inspection", (lot.key for lot in lots))
    return {lot.key: LotProgress(lot, examinations.get(lot.key, [])) for lot in lots}


def progress_of(tx: ReadTransaction, number: str) -> LotProgress:
    return progress_of_lots(tx, [tx.get_or_raise(InspectionLot, number)])[number]


def progress_by_hull(tx: ReadTransaction, hulls: Iterable[str]) -> dict[str, LotProgress]:
    """The lot of each of these hulls that is in one."""
    members = tx.where_in(Member, "key", hulls)
    found = progress_of_lots(tx, tx.where_in(InspectionLot, "key", (member.inspection for member in members)))
    return {member.hull: found[member.inspection] for member in members}


def members_of(tx: ReadTransaction, number: str) -> list[str]:
    return sorted((member.hull for member in tx.where_in(Member, "inspection", [number])), key=natural)
