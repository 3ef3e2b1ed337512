"""The short way to free hulls that passed re-examination. It records the same dispositions as the long way."""

from collections.abc import Collection
from typing import Any

from qms.errors import Refused
from qms.ordering import natural
from qms.records.dispositions import REWORK
from qms.records.nonconformities import Nonconformity
from qms.records.roles import QA
from qms.rules.inspection import Outcome
from qms.text import _, some
from qms.yard import standing as hull_standing
from qms.yard.book import Book
from qms.yard.deciding import Ruling
from qms.yard.disposing import dispose, reinspect_all
from qms.yard.inspection.standing import Standing, standing_of
from qms.yard.reader import Reader
from qms.yard.settling import settle

_OWN_RULES = (["inspection.lot"], ["inspection.hull"])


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
