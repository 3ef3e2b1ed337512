"""Whether an instrument could be trusted on the day it was used."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from qms.rules.checks import FAIL, MISSING, PASS, Cause, Check, Part
from qms.rules.rulebook import Rule
from qms.text import _


def tolerance_cause(instrument: str, calibrated_on: date) -> str:
    return f"tolerance:{instrument}:{calibrated_on}"


def lapse_cause(instrument: str, calibrated_on: date) -> str:
    return f"calibration:{instrument}:{calibrated_on}"


class Calibrated(NamedTuple):
    instrument: str
    day: date
    valid_until: date | None
    found_ok: bool
    adjusted: bool = False

    @property
    def left_ok(self) -> bool:
        return self.found_ok or self.adjusted

    @property
    def cause(self) -> Cause:
        title = _("Instrument {instrument} out of tolerance", instrument=self.instrument)
        return Cause(tolerance_cause(self.instrument, self.day), title)


History = Sequence[Calibrated]
"""One instrument's calibrations, oldest first."""


def latest(history: History, day: date) -> Calibrated | None:
    return next((each for each in reversed(history) if each.day <= day), None)


def in_calibration(instrument: str, history: History, day: date) -> tuple[Part, Cause | None]:
    last, said = latest(history, day), {"instrument": instrument, "day": day}
    if last is None:
        return Part(MISSING, _("{instrument} has no calibration on record by {day}", **said)), None
    if not last.left_ok:
        sentence = _("{instrument} was used on {day}, though left out of tolerance on {bad}", **said, bad=last.day)
        return Part(FAIL, sentence), last.cause
    if last.valid_until is None:
        sentence = _("The calibration of {instrument} on {day} has no last day", instrument=instrument, day=last.day)
        return Part(MISSING, sentence), None
    if day > last.valid_until:
        sentence = _("{instrument} was used on {day}; its calibration ended on {end}", **said, end=last.valid_until)
        title = _("Instrument {instrument} out of calibration", instrument=instrument)
        return Part(FAIL, sentence), Cause(lapse_cause(instrument, last.day), title)
    return Part(PASS, _("{instrument} was in calibration", instrument=instrument)), None


def doubted_by(history: History, day: date) -> Calibrated | None:
    """The calibration that found the instrument out of tolerance, with no good one between the use and it."""
    for each in history:
        if each.day >= day and not each.found_ok:
            return each
        if each.day > day:
            break
    return None


def used(calibration: Rule, tolerance: Rule, uses: Iterable[tuple[str, date, History]]) -> list[Check]:
    """The checks of a record, given each instrument that it used and when."""
    dated, doubts = [], []
    for instrument, day, history in uses:
        dated.append(in_calibration(instrument, history, day))
        if bad := doubted_by(history, day):
            said = {"instrument": instrument, "day": day, "bad": bad.day}
            sentence = _("{instrument} was used on {day}, and found out of tolerance on {bad}", **said)
            doubts.append((Part(FAIL, sentence), bad.cause))
    return [_check(calibration, dated), *([_check(tolerance, doubts)] if doubts else [])]


def _check(rule: Rule, found: Sequence[tuple[Part, Cause | None]]) -> Check:
    parts = {part.label.english: part for part, _cause in found}
    return Check(rule, list(parts.values()), next((cause for _part, cause in found if cause), None))


def as_found(rule: Rule, calibrated: Calibrated) -> Check:
    said = {"instrument": calibrated.instrument, "day": calibrated.day}
    if calibrated.found_ok:
        return Check(rule, [Part(PASS, _("{instrument} was found within tolerance on {day}", **said))])
    return Check(rule, [Part(FAIL, _("{instrument} was found out of tolerance on {day}", **said))], calibrated.cause)
