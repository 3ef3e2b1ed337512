"""A cut-up answers for a whole run, so a builder's correction must not pass it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from qms.errors import Problem
from qms.records.cutups import CutupPoint
from qms.records.derived import Finding
from qms.records.roles import QA
from qms.rules.checks import FAIL
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.guarding import altering, guard, standing

_MEASURED = ("measured_on", "thickness_mm", "pore_pct", "structural", "instruments")


def _corrected(book: Book, changes: Sequence[Change]) -> set[str]:
    # A blank counts as structural, so filling it can loosen the limit on pores.
    as_judged = [c._replace(old=c.old._replace(structural=c.old.structural is not False)) for c in changes if c.old]
    loosened = [change for change in as_judged if change.new and change.new.structural is False]
    return {change.new.hull for change in altering(book, changes, _MEASURED) + altering(book, loosened, ["structural"])}


def _padded(book: Book, changes: Sequence[Change]) -> set[str]:
    """The hulls that got more points in a zone that had enough: those could lift a failing mean."""
    added = Counter(
        (row.hull, row.zone)
        for change, row in standing(changes)
        if row.thickness_mm is not None and (change.old is None or change.old.thickness_mm is None)
    )
    points = book.among(CutupPoint, "hull", (hull for hull, _zone in added))
    before = Counter((point.hull, point.zone) for point in points if point.thickness_mm is not None) - added
    needed = book.rules("cutup.thickness", book.calendar.today)["points"]
    return {hull for hull, zone in added if before[hull, zone] >= needed}


@guard(CutupPoint)
def only_qa_corrects_a_failed_cutup(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    if not book.actor.may(QA):
        hulls = _corrected(book, changes) | _padded(book, changes)
        for hull in sorted(book.grouped(Finding, "subject", hulls, subject_kind="cutups", verdict=FAIL.value)):
            yield Problem(_("The cut-up of {hull} failed, so only a QA manager corrects it", hull=hull))
