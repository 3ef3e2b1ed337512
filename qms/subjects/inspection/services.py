"""What an inspector does: form a lot and draw its sample, record examinations, and free the hulls that passed."""

import secrets
from collections.abc import Collection, Mapping
from datetime import date, timedelta
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

import sampling
from qms.core.codes import natural
from qms.core.errors import Problem, Refused
from qms.core.roles import QA, STAFF
from qms.core.text import _, abbreviated_list
from qms.gate.assessment import assess_hulls
from qms.gate.decisions import Ruling, dispose, reinspect_all
from qms.gate.recompute import recompute
from qms.gate.records.dispositions import REWORK
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.releases import Departure
from qms.register.materials import Lot
from qms.storage.derived import HullState, Status
from qms.storage.read import ReadTransaction
from qms.storage.values import NO, NO_VALUE
from qms.storage.write import WriteTransaction
from qms.subjects.inspection.progress import LotProgress, plans_in_words, progress_by_hull, progress_of
from qms.subjects.inspection.records import Examination, InspectionLot, Member
from qms.subjects.inspection.rules import Outcome, names
from qms.subjects.inspection.schemes import Scheme

MOST_UNITS = 100_000
_IN_THE_YARD = [Status.HELD.value, Status.INCOMPLETE.value, Status.READY.value]

_OWN_RULES = (["inspection.lot"], ["inspection.hull"])


def candidates(
    tx: ReadTransaction,
    design: str,
    start: date | None = None,
    end: date | None = None,
    first: str = "",
    last: str = "",
) -> list[str]:
    """The type's hulls in these ranges that are in the yard, in no lot, and not yet examined."""
    where = [col(HullState.type) == design, col(HullState.status).in_(_IN_THE_YARD)]
    where += [~sa.exists().where(col(model.hull) == col(HullState.key)) for model in (Member, Examination, Departure)]
    if start:
        where.append(col(HullState.built_at) >= tx.calendar.start_of(start))
    if end:
        where.append(col(HullState.built_at) < tx.calendar.start_of(end + timedelta(days=1)))
    hulls = sorted(tx.scalars(sa.select(col(HullState.key)).where(*where)), key=natural)
    return [
        h for h in hulls if (not first or natural(h) >= natural(first)) and (not last or natural(h) <= natural(last))
    ]


def form_of_hulls(tx: WriteTransaction, design: str, hulls: Collection[str], seed: str = "") -> InspectionLot:
    """`seed` is for the demo and for tests. No page passes one, since whoever picks the seed picks the sample."""
    tx.actor.require(QA)
    scheme = Scheme(tx, "type", design)
    if unfit := set(hulls) - set(candidates(tx, design)):
        message = _(
            "{hulls}: only hulls of {type} that are in the yard, in no lot and not yet examined can form a lot",
            hulls=abbreviated_list(sorted(unfit, key=natural)),
            type=design,
        )
        raise Refused(message)
    members = sorted(set(hulls), key=natural)
    lot = _form(tx, scheme, members, seed, None)
    tx.put_many(Member, ({"hull": hull, "inspection": lot.key} for hull in members))
    return lot


def form_of_delivery(tx: WriteTransaction, delivery: str, units: int, seed: str = "") -> InspectionLot:
    """The bags, sheets or drums of a delivery are numbered from 1 as they stand."""
    tx.actor.require(QA)
    scheme = Scheme(tx, "material", tx.get_or_raise(Lot, delivery).material)
    if earlier := tx.where_in(InspectionLot, "delivery", [delivery]):
        raise Refused(_("{delivery} was already drawn for, in {number}", delivery=delivery, number=earlier[0].key))
    if units > MOST_UNITS:
        raise Refused(_("A delivery can be sampled in at most {most} units", most=MOST_UNITS), "units")
    return _form(tx, scheme, [str(unit) for unit in range(1, units + 1)], seed, delivery)


def _form(tx: WriteTransaction, scheme: Scheme, units: list[str], seed: str, delivery: str | None) -> InspectionLot:
    if problems := [Problem(obstacle) for obstacle in scheme.obstacles()]:
        raise Refused(problems)
    if len(units) < 2:
        raise Refused(_("A lot has at least 2 hulls or units. A single hull gets its own inspection"))
    plans, seed = scheme.plans(len(units)), seed or secrets.token_hex(16)
    cells = {
        scheme.field: scheme.code,
        "delivery": delivery,
        "size": len(units),
        "formed_at": tx.now,
        "level": scheme.level,
        "aql": scheme.aql,
        "agreement": scheme.agreement,
        "severities": [[item, plan.severity] for item, plan in plans.items()],
        "plan": "\n".join(words.english for words in plans_in_words(plans, delivery is None)),
        "seed": seed,
        "drawn": sampling.draw(units, max(plan.n for plan in plans.values()), seed),
    }
    return tx.get_or_raise(InspectionLot, tx.put_many(InspectionLot, [cells]).keys[0])


def abandon(tx: WriteTransaction, number: str, reason: str) -> None:
    """Ends a lot whose sample cannot be finished. Its hulls stay in it, so each needs its own inspection."""
    tx.actor.require(QA)
    progress = progress_of(tx, number)
    if progress.outcome is not Outcome.OPEN or any(tally.nonconforming for tally in progress.tallies):
        raise Refused(_("Only an unfinished lot in which nothing nonconforming was found can be abandoned"))
    if not reason.strip():
        raise Refused(_("Abandoning a lot needs a reason"), "reason")
    tx.put(InspectionLot, reason, number=number, abandoned_at=tx.now)


def tick_sample(
    tx: WriteTransaction, number: str, unit: str, results: Mapping[str, bool], found: str = ""
) -> Examination:
    """The first result on each item is final, so repairing a hull cannot change its lot's verdict."""
    tx.actor.require(STAFF)
    progress = progress_of(tx, number)
    if unit not in progress.lot.drawn:
        raise Refused(_("{unit} was not drawn for {number}", unit=unit, number=number))
    hull = unit if progress.lot.type else None
    return _record(tx, progress.to_sample.get(unit, []), results, found, hull=hull, inspection=number, sampled=unit)


def items_for(tx: ReadTransaction, hull: str) -> list[str]:
    """All that a hull can be examined on: its lot's items, its scheme's, and those in force when it was built."""
    state, progress = tx.get_or_raise(HullState, hull), progress_by_hull(tx, [hull]).get(hull)
    of_class = tx.rules("inspection.lot", state.built_on).limits["hull_items"]
    earlier = [item for each in tx.where_in(Examination, "hull", [hull]) for item in each.nonconforming or ()]
    current = progress.plans if progress else Scheme(tx, "type", state.type).items
    return list(dict.fromkeys([*current, *of_class, *earlier]))


def examine(tx: WriteTransaction, hull: str, results: Mapping[str, bool], found: str = "") -> Examination:
    """A hull's own inspection, or a further one. It never counts toward a lot's verdict, nor for switching."""
    tx.actor.require(STAFF)
    progress = progress_by_hull(tx, [hull]).get(hull)
    if progress and progress.outcome is Outcome.OPEN:
        raise Refused(_("{hull} is in {number}, whose sample comes first", hull=hull, number=progress.lot.key))
    return _record(tx, items_for(tx, hull), results, found, hull=hull, inspection=progress and progress.lot.key)


def _record(
    tx: WriteTransaction, open_items: list[str], results: Mapping[str, bool], found: str, **of: object
) -> Examination:
    if not results:
        raise Refused(_("Tick at least one item"))
    if closed := [item for item in results if item not in open_items]:
        raise Refused(_("Already ticked, or not to be ticked here: {items}", items=names(closed)))
    if not all(results.values()) and not found.strip():
        raise Refused(_("Say what is nonconforming"), "found")
    cells = {
        "conforming": [item for item, conforms in results.items() if conforms],
        "nonconforming": [item for item, conforms in results.items() if not conforms],
        "found": found,
        "examined_at": tx.now,
        "examined_by": tx.actor.name,
    }
    return tx.get_or_raise(Examination, tx.put_many(Examination, [cells | of]).keys[0])


def name_items(tx: WriteTransaction, number: str, items: Collection[str], named_by: str) -> None:
    """Records the society's decision on which items a refused lot is examined again."""
    tx.actor.require(QA)
    progress = progress_of(tx, number)
    if progress.outcome is not Outcome.REFUSED or not progress.lot.type:
        raise Refused(_("Only a refused lot of hulls is examined again"))
    if unknown := set(items) - progress.plans.keys():
        raise Refused(_("{items} is no inspection item of this lot", items=names(sorted(unknown))), "items")
    if needed := [tally.item for tally in progress.tallies if not tally.accepted and tally.item not in items]:
        raise Refused(_("The sample did not accept {items}, so that cannot be left out", items=names(needed)), "items")
    if named_by.strip().lower() in NO_VALUE | NO:
        raise Refused(_("Say where the society's decision is written"), "named_by")
    tx.put(InspectionLot, named_by, number=number, named_items=list(items), named_by=named_by)


def freeable(tx: ReadTransaction, progress: LotProgress) -> dict[str, list[str]]:
    """The hulls that passed re-examination, each with the nonconformities that hold it for this inspection alone."""
    if progress.outcome is not Outcome.REFUSED:
        return {}
    found = assess_hulls(tx, [hull for hull in progress.again if not progress.awaited(hull)])
    rows = tx.where_in(Nonconformity, "key", (hold.nonconformity for each in found.values() for hold in each.holds))
    ours = {row.key for row in rows if row.rules in _OWN_RULES and row.subject_kind != "lots"}
    return {
        hull: numbers
        for hull in sorted(found, key=natural)
        if not found[hull].scrapped
        and not any(finding.rule == "inspection.hull" for finding in found[hull].findings)
        and (numbers := [hold.nonconformity for hold in found[hull].holds if hold.nonconformity in ours])
    }


def free(tx: WriteTransaction, number: str, hulls: Collection[str], grounds: str) -> None:
    """Decides on rework for these hulls, and passes each on its re-examination. Other holds stay."""
    tx.actor.require(QA)
    recompute(tx)
    progress = progress_of(tx, number)
    waiting = freeable(tx, progress)
    if not hulls:
        raise Refused(_("Choose the hulls to free"), "hulls")
    if unfit := sorted(set(hulls) - waiting.keys(), key=natural):
        raise Refused(
            _("Not held by this lot, or not yet found conforming: {hulls}", hulls=abbreviated_list(unfit)), "hulls"
        )
    by_nonconformity: dict[str, list[str]] = {}
    for hull in sorted(set(hulls), key=natural):
        for nonconformity in waiting[hull]:
            by_nonconformity.setdefault(nonconformity, []).append(hull)
    for nonconformity, held in by_nonconformity.items():
        dispose(tx, nonconformity, Ruling(REWORK, grounds, held))
        reinspect_all(tx, nonconformity, {hull: _passed(tx, progress, hull) for hull in held})


def _passed(tx: WriteTransaction, progress: LotProgress, hull: str) -> dict[str, Any]:
    examinations = sorted({tick.examination for tick in progress.again[hull].values()}, key=natural)
    found = f"Examined again after the refusal of {progress.lot.key}: {', '.join(examinations)}"
    return {"inspected_on": tx.calendar.today, "passed": True, "found": found}
