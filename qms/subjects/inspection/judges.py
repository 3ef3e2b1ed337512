"""Judges inspection lots, the deliveries that were sampled, and each hull's examinations."""

from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import FAIL, PASS, Check
from qms.core.rulebook import Rule
from qms.core.text import _
from qms.gate.judging import Dependency, Judge, JudgeResult, Watch, watch_column, watch_via
from qms.register.materials import Material
from qms.register.standards import for_material, may_change_standards, rule_for, standards_ever, standards_of
from qms.register.types import HullType, StandardsChange
from qms.rows import table_of
from qms.storage.derived import HullState
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.subjects.inspection import rules
from qms.subjects.inspection.progress import SUBJECT, LotProgress, progress_by_hull, progress_of_lots, ticks
from qms.subjects.inspection.records import Examination, InspectionLot, Member
from qms.subjects.inspection.rules import Outcome, Tick
from qms.subjects.inspection.schemes import VERIFIED_BY_PRODUCT


def _rule(tx: ReadTransaction, lot: InspectionLot) -> Rule:
    rule = tx.rules("inspection.lot", tx.calendar.day(lot.formed_at))
    applying = (
        standards_ever(tx, lot.type)
        if lot.type
        else for_material(tx, tx.get_or_raise(Material, lot.material or "").kind)
    )
    return rule if any(standards.classed for standards in applying) else rule.stated_in(_("The yard's own sampling"))


def _all_lots(column: str) -> Watch:
    keys = sa.select(table_of(InspectionLot).c[column])
    return lambda tx, changes: tx.scalars(keys) if may_change_standards(changes) else ()


def _judge_lots(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    lots = [lot for lot in tx.where_in(InspectionLot, "key", keys) if lot.type and not lot.abandoned_at]
    members = tx.grouped(Member, "inspection", (lot.key for lot in lots))
    for number, progress in progress_of_lots(tx, lots).items():
        links = [Dependency(member.hull, SUBJECT, number) for member in members.get(number, ())]
        yield JudgeResult(number, [rules.lot(_rule(tx, progress.lot), progress.tallies)], links)


LOTS = Judge(
    "inspection-lot",
    SUBJECT,
    _judge_lots,
    sa.select(col(InspectionLot.key)),
    {
        InspectionLot: watch_column(),
        Member: watch_column("inspection"),
        Examination: watch_column("inspection"),
        HullType: _all_lots("key"),
        StandardsChange: _all_lots("key"),
    },
)


def _judge_deliveries(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    """The finding is on the delivery itself, so it reaches every hull that uses the delivery, now or later."""
    for progress in progress_of_lots(tx, tx.where_in(InspectionLot, "delivery", keys)).values():
        if progress.lot.delivery and not progress.lot.abandoned_at:
            yield JudgeResult(progress.lot.delivery, [rules.lot(_rule(tx, progress.lot), progress.tallies)])


def _sampled_deliveries(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str | None]:
    return [lot.delivery for lot in tx.where_in(InspectionLot, "key", watch_column("inspection")(tx, changes))]


DELIVERIES = Judge(
    "inspection-delivery",
    "lots",
    _judge_deliveries,
    sa.select(col(InspectionLot.delivery)).where(col(InspectionLot.delivery).is_not(None)),
    {
        InspectionLot: watch_column("delivery"),
        Examination: _sampled_deliveries,
        HullType: _all_lots("delivery"),
        StandardsChange: _all_lots("delivery"),
    },
)


def _needs_verifying(tx: ReadTransaction, state: HullState) -> bool:
    design = tx.every(HullType).get(state.type)
    by_product = design is not None and design.scheme == VERIFIED_BY_PRODUCT
    return by_product and standards_of(state).classed and not state.cut_up


def _covered(tx: ReadTransaction, state: HullState, progress: LotProgress | None) -> list[str]:
    """The items on which the lot's inspection also verifies this hull."""
    if progress is None or progress.outcome not in (Outcome.ACCEPTED, Outcome.REFUSED):
        return []
    lot = progress.lot
    if lot.type != state.type or not (lot.agreement or rules.is_class_plan(_rule(tx, lot), lot.level, lot.aql)):
        return []
    spared = progress.outcome is Outcome.ACCEPTED
    return [item for item in progress.plans if spared or item not in progress.required]


def _verification(
    tx: ReadTransaction, state: HullState, progress: LotProgress | None, latest: dict[str, Tick]
) -> Check:
    covered = _covered(tx, state, progress)
    # A lot is inspected by the rulebook of its own day, which may be later than the hull's.
    basis = _rule(tx, progress.lot) if progress and covered else tx.rules("inspection.lot", state.built_on)
    left = [item for item in basis.limits["hull_items"] if item not in covered and item not in latest]
    number = progress.lot.key if progress and covered else None
    return rules.verification(tx.rules("inspection.verification", state.built_on), number, left, bool(latest))


def _judge_hulls(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    lots, examinations = progress_by_hull(tx, keys), tx.grouped(Examination, "hull", keys)
    for hull, state in tx.by_key(HullState, keys).items():
        progress = lots.get(hull)
        if not (progress or hull in examinations or _needs_verifying(tx, state)):
            continue
        latest = progress.latest(hull) if progress else ticks(examinations.get(hull, ()))
        awaited = progress.awaited(hull) if progress and not state.cut_up else []
        check = rules.hull(rule_for(tx, "inspection.hull", state.built_on, standards_of(state)), latest, awaited)
        verified = _verification(tx, state, progress, latest) if _needs_verifying(tx, state) else None
        if check and verified:
            # A hull that failed is not called verified, and one gap is not reported twice.
            hidden = verified.verdict is PASS if check.verdict is FAIL else bool(awaited)
            verified = None if hidden else verified
        yield JudgeResult(hull, [check, verified])


def _moved(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    """A new hull has no examinations, so it matters only under scheme 3A."""
    return [c.row.key for c in changes if c.old is not None or _needs_verifying(tx, c.new)]


def _examined(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    rows = versions(changes)
    members = tx.where_in(Member, "inspection", (row.inspection for row in rows if row.sampled))
    return [row.hull for row in (*rows, *members)]


_OF_3A = sa.select(col(HullType.key)).where(col(HullType.scheme) == VERIFIED_BY_PRODUCT)
HULLS = Judge(
    "inspection-hull",
    "hulls",
    _judge_hulls,
    sa.select(col(HullState.key)).where(
        col(HullState.type).in_(_OF_3A)
        | col(HullState.key).in_(sa.select(col(Member.key)))
        | col(HullState.key).in_(sa.select(col(Examination.hull)))
    ),
    {
        HullState: _moved,
        HullType: watch_via(HullState, "type", "scheme"),
        Member: watch_column(),
        InspectionLot: watch_via(Member, "inspection"),
        Examination: _examined,
    },
    evidence=(Examination,),
)
