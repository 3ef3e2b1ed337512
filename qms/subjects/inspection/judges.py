"""Judges inspection lots, the deliveries that were sampled, and each hull's examinations."""

from collections.abc import Collection, Iterator, Sequence

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import FAIL, PASS, Check
from qms.core.rulebook import Rule
from qms.core.text import _
from qms.gate.judging import Judge, Judged, Rests, Watch, own, through
from qms.register.materials import Material
from qms.register.standards import for_material, may_change_standards, rule_for, standards_ever, standards_of
from qms.register.types import HullType, StandardsChange
from qms.storage.changes import Change, versions
from qms.storage.derived import HullState
from qms.storage.kinds import table_of
from qms.storage.read import Reader
from qms.subjects.inspection import rules
from qms.subjects.inspection.progress import SUBJECT, Standing, standings, standings_by_hull, ticks
from qms.subjects.inspection.records import Examination, InspectionLot, Member
from qms.subjects.inspection.rules import Outcome, Tick
from qms.subjects.inspection.schemes import VERIFIED_BY_PRODUCT


def _rule(book: Reader, lot: InspectionLot) -> Rule:
    rule = book.rules("inspection.lot", book.calendar.day(lot.formed_at))
    applying = (
        standards_ever(book, lot.type) if lot.type else for_material(book, book.need(Material, lot.material or "").kind)
    )
    return rule if any(standards.classed for standards in applying) else rule.stated_in(_("The yard's own sampling"))


def _all_lots(column: str) -> Watch:
    keys = sa.select(table_of(InspectionLot).c[column])
    return lambda book, changes: book.scalars(keys) if may_change_standards(changes) else ()


def _lots(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    lots = [lot for lot in book.among(InspectionLot, "key", keys) if lot.type and not lot.abandoned_at]
    members = book.grouped(Member, "inspection", (lot.key for lot in lots))
    for number, standing in standings(book, lots).items():
        links = [Rests(member.hull, SUBJECT, number) for member in members.get(number, ())]
        yield Judged(number, [rules.lot(_rule(book, standing.lot), standing.tallies)], links)


LOTS = Judge(
    "inspection-lot",
    SUBJECT,
    _lots,
    sa.select(col(InspectionLot.key)),
    {
        InspectionLot: own(),
        Member: own("inspection"),
        Examination: own("inspection"),
        HullType: _all_lots("key"),
        StandardsChange: _all_lots("key"),
    },
)


def _deliveries(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    """The finding is the delivery's own, so it reaches every hull that takes the material, now or later."""
    for standing in standings(book, book.among(InspectionLot, "delivery", keys)).values():
        if standing.lot.delivery and not standing.lot.abandoned_at:
            yield Judged(standing.lot.delivery, [rules.lot(_rule(book, standing.lot), standing.tallies)])


def _sampled_deliveries(book: Reader, changes: Sequence[Change]) -> list[str | None]:
    return [lot.delivery for lot in book.among(InspectionLot, "key", own("inspection")(book, changes))]


DELIVERIES = Judge(
    "inspection-delivery",
    "lots",
    _deliveries,
    sa.select(col(InspectionLot.delivery)).where(col(InspectionLot.delivery).is_not(None)),
    {
        InspectionLot: own("delivery"),
        Examination: _sampled_deliveries,
        HullType: _all_lots("delivery"),
        StandardsChange: _all_lots("delivery"),
    },
)


def _needs_verifying(book: Reader, state: HullState) -> bool:
    design = book.every(HullType).get(state.type)
    by_product = design is not None and design.scheme == VERIFIED_BY_PRODUCT
    return by_product and standards_of(state).classed and not state.cut_up


def _covered(book: Reader, state: HullState, standing: Standing | None) -> list[str]:
    """The items on which the hull's lot answers for it."""
    if standing is None or standing.outcome not in (Outcome.ACCEPTED, Outcome.REFUSED):
        return []
    lot = standing.lot
    if lot.type != state.type or not (lot.agreement or rules.is_class_plan(_rule(book, lot), lot.level, lot.aql)):
        return []
    spared = standing.outcome is Outcome.ACCEPTED
    return [item for item in standing.plans if spared or item not in standing.required]


def _verification(book: Reader, state: HullState, standing: Standing | None, latest: dict[str, Tick]) -> Check:
    covered = _covered(book, state, standing)
    # A lot is inspected by the rulebook of its own day, which may be later than the hull's.
    basis = _rule(book, standing.lot) if standing and covered else book.rules("inspection.lot", state.built_on)
    left = [item for item in basis.limits["hull_items"] if item not in covered and item not in latest]
    number = standing.lot.key if standing and covered else None
    return rules.verification(book.rules("inspection.verification", state.built_on), number, left, bool(latest))


def _hulls(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    lots, examinations = standings_by_hull(book, keys), book.grouped(Examination, "hull", keys)
    for hull, state in book.by_key(HullState, keys).items():
        standing = lots.get(hull)
        if not (standing or hull in examinations or _needs_verifying(book, state)):
            continue
        latest = standing.latest(hull) if standing else ticks(examinations.get(hull, ()))
        awaited = standing.awaited(hull) if standing and not state.cut_up else []
        check = rules.hull(rule_for(book, "inspection.hull", state.built_on, standards_of(state)), latest, awaited)
        verified = _verification(book, state, standing, latest) if _needs_verifying(book, state) else None
        if check and verified:
            # A hull that failed is not called verified, and one gap is not reported twice.
            hidden = verified.verdict is PASS if check.verdict is FAIL else bool(awaited)
            verified = None if hidden else verified
        yield Judged(hull, [check, verified])


def _moved(book: Reader, changes: Sequence[Change]) -> list[str]:
    """A new hull has no examinations, so it matters only under scheme 3A."""
    return [c.row.key for c in changes if c.old is not None or _needs_verifying(book, c.new)]


def _examined(book: Reader, changes: Sequence[Change]) -> list[str]:
    rows = versions(changes)
    members = book.among(Member, "inspection", (row.inspection for row in rows if row.sampled))
    return [row.hull for row in (*rows, *members)]


_OF_3A = sa.select(col(HullType.key)).where(col(HullType.scheme) == VERIFIED_BY_PRODUCT)
HULLS = Judge(
    "inspection-hull",
    "hulls",
    _hulls,
    sa.select(col(HullState.key)).where(
        col(HullState.type).in_(_OF_3A)
        | col(HullState.key).in_(sa.select(col(Member.key)))
        | col(HullState.key).in_(sa.select(col(Examination.hull)))
    ),
    {
        HullState: _moved,
        HullType: through(HullState, "type", "scheme"),
        Member: own(),
        InspectionLot: through(Member, "inspection"),
        Examination: _examined,
    },
    evidence=(Examination,),
)
