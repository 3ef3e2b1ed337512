"""Evidence that has failed one hull is corrected only by a QA manager: the next hull would pass by it unseen."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from qms.errors import Problem
from qms.records.instruments import Calibration
from qms.records.laminating import ClimateReading
from qms.records.nonconformities import Nonconformity
from qms.rules.climate import climate_cause
from qms.rules.instruments import lapse_cause, tolerance_cause
from qms.text import _
from qms.yard.book import Book
from qms.yard.changes import Change
from qms.yard.guarding import altering, guard

_SPELL_DAYS = 14
"""A bad spell is known by its first day in a hull's stay, and may last for the rest of it."""


def _kept_to_qa(book: Book, causes: dict[str, Change]) -> Iterator[Problem]:
    for row in book.among(Nonconformity, "cause", causes)[:1]:
        said = _("{number} rests on this, so only a QA manager corrects it", number=row.key)
        yield causes[row.cause or ""].problem(said)


@guard(Calibration)
def only_qa_corrects_a_failed_calibration(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    altered = altering(book, changes, ["found_ok", "adjusted", "valid_until"])
    of = (tolerance_cause, lapse_cause)
    return _kept_to_qa(book, {cause(c.old.instrument, c.old.calibrated_on): c for c in altered for cause in of})


@guard(ClimateReading)
def only_qa_corrects_a_bad_spell(book: Book, changes: Sequence[Change]) -> Iterator[Problem]:
    causes = {
        climate_cause(change.old.workshop, book.calendar.day(change.old.read_at) - timedelta(days=back)): change
        for change in altering(book, changes, ["temperature_c", "humidity_pct"])
        for back in range(_SPELL_DAYS + 1)
    }
    return _kept_to_qa(book, causes)
