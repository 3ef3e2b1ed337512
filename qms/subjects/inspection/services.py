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
from qms.core.text import _, some
from qms.gate import assessment as hull_standing
from qms.gate.decisions import Ruling, dispose, reinspect_all
from qms.gate.recompute import settle
from qms.gate.records.dispositions import REWORK
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.releases import Departure
from qms.register.materials import Lot
from qms.storage.derived import HullState, Status
from qms.storage.read import Reader
from qms.storage.values import NO, NO_VALUE
from qms.storage.write import Book
from qms.subjects.inspection.progress import Standing, plans_in_words, standing_of, standings_by_hull
from qms.subjects.inspection.records import Examination, InspectionLot, Member
from qms.subjects.inspection.rules import Outcome, names
from qms.subjects.inspection.schemes import Scheme

MOST_UNITS = 100_000
_IN_THE_YARD = [Status.HELD.value, Status.INCOMPLETE.value, Status.READY.value]

_OWN_RULES = (["inspection.lot"], ["inspection.hull"])


def candidates(
    book: Reader, design: str, start: date | None = None, end: date | None = None, first: str = "", last: str = ""
) -> list[str]:
    """The type's hulls in these ranges that are in the yard, in no lot, and not yet examined."""
    where = [col(HullState.type) == design, col(HullState.status).in_(_IN_THE_YARD)]
    where += [~sa.exists().where(col(model.hull) == col(HullState.key)) for model in (Member, Examination, Departure)]
    if start:
        where.append(col(HullState.built_at) >= book.calendar.start_of(start))
    if end:
        where.append(col(HullState.built_at) < book.calendar.start_of(end + timedelta(days=1)))
    hulls = sorted(book.scalars(sa.select(col(HullState.key)).where(*where)), key=natural)
    return [
        h for h in hulls if (not first or natural(h) >= natural(first)) and (not last or natural(h) <= natural(last))
    ]


def form_of_hulls(book: Book, design: str, hulls: Collection[str], seed: str = "") -> InspectionLot:
    """`seed` is for the demo and for tests. No page passes one, since whoever picks the seed picks the sample."""
    book.actor.require(QA)
    scheme = Scheme(book, "type", design)
    if unfit := set(hulls) - set(candidates(book, design)):
        said = _(
            "{hulls}: only hulls of {type} that are in the yard, in no lot and not yet examined can form a lot",
            hulls=some(sorted(unfit, key=natural)),
            type=design,
        )
        raise Refused(said)
    members = sorted(set(hulls), key=natural)
    lot = _form(book, scheme, members, seed, None)
    book.put_many(Member, ({"hull": hull, "inspection": lot.key} for hull in members))
    return lot


def form_of_delivery(book: Book, delivery: str, units: int, seed: str = "") -> InspectionLot:
    """The bags, sheets or drums of a delivery are numbered from 1 as they stand."""
    book.actor.require(QA)
    scheme = Scheme(book, "material", book.need(Lot, delivery).material)
    if earlier := book.among(InspectionLot, "delivery", [delivery]):
        raise Refused(_("{delivery} was already drawn for, in {number}", delivery=delivery, number=earlier[0].key))
    if units > MOST_UNITS:
        raise Refused(_("A delivery can be sampled in at most {most} units", most=MOST_UNITS), "units")
    return _form(book, scheme, [str(unit) for unit in range(1, units + 1)], seed, delivery)


def _form(book: Book, scheme: Scheme, units: list[str], seed: str, delivery: str | None) -> InspectionLot:
    if problems := [Problem(obstacle) for obstacle in scheme.obstacles()]:
        raise Refused(problems)
    if len(units) < 2:
        raise Refused(_("A lot has at least 2 hulls or units. A single hull gets its own inspection"))
    plans, seed = scheme.plans(len(units)), seed or secrets.token_hex(16)
    cells = {
        scheme.field: scheme.code,
        "delivery": delivery,
        "size": len(units),
        "formed_at": book.now,
        "level": scheme.level,
        "aql": scheme.aql,
        "agreement": scheme.agreement,
        "severities": [[item, plan.severity] for item, plan in plans.items()],
        "plan": "\n".join(words.english for words in plans_in_words(plans, delivery is None)),
        "seed": seed,
        "drawn": sampling.draw(units, max(plan.n for plan in plans.values()), seed),
    }
    return book.need(InspectionLot, book.put_many(InspectionLot, [cells]).keys[0])


def abandon(book: Book, number: str, reason: str) -> None:
    """Ends a lot whose sample cannot be finished. Its hulls stay in it, so each needs its own inspection."""
    book.actor.require(QA)
    standing = standing_of(book, number)
    if standing.outcome is not Outcome.OPEN or any(tally.nonconforming for tally in standing.tallies):
        raise Refused(_("Only an unfinished lot in which nothing nonconforming was found can be abandoned"))
    if not reason.strip():
        raise Refused(_("Abandoning a lot needs a reason"), "reason")
    book.put(InspectionLot, reason, number=number, abandoned_at=book.now)


def tick_sample(book: Book, number: str, unit: str, results: Mapping[str, bool], found: str = "") -> Examination:
    """The first result on each item stands, so a hull that was put right cannot turn its lot's verdict."""
    book.actor.require(STAFF)
    standing = standing_of(book, number)
    if unit not in standing.lot.drawn:
        raise Refused(_("{unit} was not drawn for {number}", unit=unit, number=number))
    hull = unit if standing.lot.type else None
    return _record(book, standing.to_sample.get(unit, []), results, found, hull=hull, inspection=number, sampled=unit)


def items_for(book: Reader, hull: str) -> list[str]:
    """All that a hull can be examined on: its lot's items, its scheme's, and those in force when it was built."""
    state, standing = book.need(HullState, hull), standings_by_hull(book, [hull]).get(hull)
    of_class = book.rules("inspection.lot", state.built_on).limits["hull_items"]
    earlier = [item for each in book.among(Examination, "hull", [hull]) for item in each.nonconforming or ()]
    current = standing.plans if standing else Scheme(book, "type", state.type).items
    return list(dict.fromkeys([*current, *of_class, *earlier]))


def examine(book: Book, hull: str, results: Mapping[str, bool], found: str = "") -> Examination:
    """A hull's own inspection, or a further one. It never counts toward a lot's verdict, nor for switching."""
    book.actor.require(STAFF)
    standing = standings_by_hull(book, [hull]).get(hull)
    if standing and standing.outcome is Outcome.OPEN:
        raise Refused(_("{hull} is in {number}, whose sample comes first", hull=hull, number=standing.lot.key))
    return _record(book, items_for(book, hull), results, found, hull=hull, inspection=standing and standing.lot.key)


def _record(book: Book, open_items: list[str], results: Mapping[str, bool], found: str, **of: object) -> Examination:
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
        "examined_at": book.now,
        "examined_by": book.actor.name,
    }
    return book.need(Examination, book.put_many(Examination, [cells | of]).keys[0])


def name_items(book: Book, number: str, items: Collection[str], named_by: str) -> None:
    """Records the society's decision on which items a refused lot is examined again."""
    book.actor.require(QA)
    standing = standing_of(book, number)
    if standing.outcome is not Outcome.REFUSED or not standing.lot.type:
        raise Refused(_("Only a refused lot of hulls is examined again"))
    if unknown := set(items) - standing.plans.keys():
        raise Refused(_("{items} is no inspection item of this lot", items=names(sorted(unknown))), "items")
    if needed := [tally.item for tally in standing.tallies if not tally.accepted and tally.item not in items]:
        raise Refused(_("The sample did not accept {items}, so that cannot be left out", items=names(needed)), "items")
    if named_by.strip().lower() in NO_VALUE | NO:
        raise Refused(_("Say where the society's decision is written"), "named_by")
    book.put(InspectionLot, named_by, number=number, named_items=list(items), named_by=named_by)


def freeable(book: Reader, standing: Standing) -> dict[str, list[str]]:
    """The hulls that passed re-examination, each with the nonconformities that hold it for this inspection alone."""
    if standing.outcome is not Outcome.REFUSED:
        return {}
    found = hull_standing.standings(book, [hull for hull in standing.again if not standing.awaited(hull)])
    rows = book.among(Nonconformity, "key", (hold.nonconformity for each in found.values() for hold in each.holds))
    ours = {row.key for row in rows if row.rules in _OWN_RULES and row.subject_kind != "lots"}
    return {
        hull: numbers
        for hull in sorted(found, key=natural)
        if not found[hull].scrapped
        and not any(finding.rule == "inspection.hull" for finding in found[hull].findings)
        and (numbers := [hold.nonconformity for hold in found[hull].holds if hold.nonconformity in ours])
    }


def free(book: Book, number: str, hulls: Collection[str], grounds: str) -> None:
    """Decides on rework for these hulls, and passes each on its re-examination. Other holds stay."""
    book.actor.require(QA)
    settle(book)
    standing = standing_of(book, number)
    waiting = freeable(book, standing)
    if not hulls:
        raise Refused(_("Choose the hulls to free"), "hulls")
    if unfit := sorted(set(hulls) - waiting.keys(), key=natural):
        raise Refused(_("Not held by this lot, or not yet found conforming: {hulls}", hulls=some(unfit)), "hulls")
    by_nonconformity: dict[str, list[str]] = {}
    for hull in sorted(set(hulls), key=natural):
        for nonconformity in waiting[hull]:
            by_nonconformity.setdefault(nonconformity, []).append(hull)
    for nonconformity, held in by_nonconformity.items():
        dispose(book, nonconformity, Ruling(REWORK, grounds, held))
        reinspect_all(book, nonconformity, {hull: _passed(book, standing, hull) for hull in held})


def _passed(book: Book, standing: Standing, hull: str) -> dict[str, Any]:
    examinations = sorted({tick.examination for tick in standing.again[hull].values()}, key=natural)
    found = f"Examined again after the refusal of {standing.lot.key}: {', '.join(examinations)}"
    return {"inspected_on": book.calendar.today, "passed": True, "found": found}
