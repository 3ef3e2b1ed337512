"""Forms an inspection lot and draws its sample. Nothing here lets a hull or a delivery be drawn for twice."""

import secrets
from collections.abc import Collection
from datetime import date, timedelta

import sqlalchemy as sa
from sqlmodel import col

import sampling
from qms.errors import Problem, Refused
from qms.ordering import natural
from qms.records.derived import HullState, Status
from qms.records.inspections import Examination, InspectionLot, Member
from qms.records.materials import Lot
from qms.records.releases import Departure
from qms.records.roles import QA
from qms.rules.inspection import Outcome
from qms.text import _, some
from qms.yard.book import Book
from qms.yard.inspection.schemes import Scheme
from qms.yard.inspection.standing import plans_in_words, standing_of
from qms.yard.reader import Reader

MOST_UNITS = 100_000
_IN_THE_YARD = [Status.HELD.value, Status.INCOMPLETE.value, Status.READY.value]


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
