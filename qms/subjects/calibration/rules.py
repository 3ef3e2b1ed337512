"""Whether an instrument could be trusted on the day it was used."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from qms.core.checks import FAIL, MISSING, PASS, Cause, Check, Part, Source, merged
from qms.core.rulebook import Rule
from qms.core.text import _


class Calibrated(NamedTuple):
    instrument: str
    day: date
    valid_until: date | None
    found_ok: bool
    adjusted: bool = False
    deviation: str = ""
    """Free text that no limit judges. It is in the id of each failure, because a decision depends on it."""

    @property
    def left_ok(self) -> bool:
        return self.found_ok or self.adjusted

    @property
    def cause(self) -> Cause:
        title = _("Instrument {instrument} out of tolerance", instrument=self.instrument)
        return Cause(f"tolerance:{self.instrument}:{self.day}", title)


History = Sequence[Calibrated]
"""One instrument's calibrations, oldest first."""


def latest(history: History, day: date) -> Calibrated | None:
    return next((each for each in reversed(history) if each.day <= day), None)


def in_calibration(instrument: str, history: History, day: date) -> tuple[Part, Cause | None]:
    last, arguments = latest(history, day), {"instrument": instrument, "day": day}
    if last is None:
        return Part(MISSING, _("{instrument} has no calibration on record by {day}", **arguments)), None
    if not last.left_ok:
        sentence = _("{instrument} was used on {day}, though left out of tolerance on {bad}", **arguments, bad=last.day)
        return Part(FAIL, sentence, id=last.deviation), last.cause
    if last.valid_until is None:
        sentence = _("The calibration of {instrument} on {day} has no last day", instrument=instrument, day=last.day)
        return Part(MISSING, sentence), None
    if day > last.valid_until:
        sentence = _(
            "{instrument} was used on {day}; its calibration ended on {end}", **arguments, end=last.valid_until
        )
        title = _("Instrument {instrument} out of calibration", instrument=instrument)
        return Part(FAIL, sentence).named(last.valid_until), Cause(f"calibration:{instrument}:{last.day}", title)
    return Part(PASS, _("{instrument} was in calibration", instrument=instrument)), None


def doubted_by(history: History, day: date) -> Calibrated | None:
    """The calibration that found the instrument out of tolerance after this use, with no good one in between."""
    for each in history:
        if each.day >= day and not each.found_ok:
            return each
        if each.day > day:
            break
    return None


class Use(NamedTuple):
    """One record's use of one instrument."""

    instrument: str
    day: date
    history: History
    record: Source
    named: bool = True
    """False if the record names no instrument of this kind, so that it may or may not have used this one."""


def used(calibration: Rule, tolerance: Rule, uses: Iterable[Use]) -> list[Check]:
    """The checks of some records, given each instrument that they used or may have used."""
    dated, doubts = [], []
    for instrument, day, history, record, named in uses:
        arguments: dict[str, object] = {"instrument": instrument, "day": day}
        if named:
            part, cause = in_calibration(instrument, history, day)
            dated.append((part.named(instrument, day, cause and cause.id, part.id, sources=[record]), cause))
        elif (last := latest(history, day)) and not last.left_ok:
            sentence = _(
                "The record of {day} does not say which instrument was used. It may have been {instrument}, "
                "which was left out of tolerance on {bad}",
                **arguments,
                bad=last.day,
            )
            part = Part(FAIL, sentence).named(instrument, day, last.cause.id, last.deviation, sources=[record])
            dated.append((part, last.cause))
        if bad := doubted_by(history, day):
            if named:
                sentence = _(
                    "{instrument} was used on {day}, and found out of tolerance on {bad}", **arguments, bad=bad.day
                )
            else:
                sentence = _(
                    "The record of {day} does not say which instrument was used. It may have been {instrument}, "
                    "which was found out of tolerance on {bad}",
                    **arguments,
                    bad=bad.day,
                )
            part = Part(FAIL, sentence).named(instrument, day, bad.day, bad.deviation, sources=[record])
            doubts.append((part, bad.cause))
    return [_check(rule, found) for rule, found in ((calibration, dated), (tolerance, doubts)) if found]


def _check(rule: Rule, found: Sequence[tuple[Part, Cause | None]]) -> Check:
    return Check(rule, merged(part for part, _cause in found), next((cause for _part, cause in found if cause), None))


def as_found(rule: Rule, calibrated: Calibrated) -> Check:
    arguments = {"instrument": calibrated.instrument, "day": calibrated.day}
    if calibrated.found_ok:
        return Check(rule, [Part(PASS, _("{instrument} was found within tolerance on {day}", **arguments))])
    found = Part(FAIL, _("{instrument} was found out of tolerance on {day}", **arguments))
    return Check(rule, [found.named(calibrated.instrument, calibrated.day, calibrated.deviation)], calibrated.cause)
