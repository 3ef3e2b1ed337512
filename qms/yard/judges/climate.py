"""Judges each laid-up hull on its workshop's climate log."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.laminating import SPRAY, STEPS, ClimateReading, Layup
from qms.records.settings import AdoptedRulebook
from qms.rules import climate as rules
from qms.rules.checks import MISSING, PASS, Check, Part, absent
from qms.text import _
from qms.yard.changes import Change
from qms.yard.facts import rules_on
from qms.yard.judges.layup import laminated
from qms.yard.judging import Judge, Judged, own
from qms.yard.layups import MARGIN, ClimateLog, stay_of, steps_of
from qms.yard.reader import Reader

_LOG = "layup.climate-log"
_UNFINISHED = Part(MISSING, _("When laminating ended is not recorded, so the end of the cure is unknown"))


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    layups = book.by_key(Layup, keys)
    days = {hull: state.built_on for hull, state in book.by_key(HullState, layups).items()}
    stays = {hull: stay for hull, day in days.items() if (stay := stay_of(book, layups[hull], day))}
    readings = ClimateLog(book, stays.values())
    for hull, day in days.items():
        layup, rule = layups[hull], rules_on(book, day)
        if (stay := stays.get(hull)) is None:
            yield Judged(hull, [absent(rule(_LOG), _("The workshop, or the time of the lay-up, is not recorded"))])
            continue
        temperatures, humidities = readings.around(stay)
        log = rules.log(rule(_LOG), stay, temperatures, humidities)
        if layup.finished_at is None:
            log = Check(log.rule, [_UNFINISHED, *(part for part in log.parts if part.verdict is not PASS)])
        checks = [
            log,
            rules.temperature(rule("layup.temperature"), stay, temperatures),
            rules.swing(rule("layup.temperature-swing"), stay, temperatures, rules.span(log.rule, "gap_max_h")),
            rules.humidity(rule("layup.humidity"), stay, humidities, layup.method == SPRAY),
        ]
        yield Judged(hull, checks)


def _in_the_workshop(book: Reader, changes: Sequence[Change]) -> Iterator[str]:
    """The hulls whose stay, or whose first or last day, a reading may fall in."""
    times: dict[str, list[datetime]] = {}
    for change in changes:
        times.setdefault(change.row.workshop, []).append(change.row.read_at)
    adopted = {row.adopted_on or date.min for row in book.every(AdoptedRulebook).values()}
    cure = max(rules.span(book.rules(_LOG, day), "cure_h") for day in adopted)
    for workshop, each in times.items():
        since, until, finished = min(each) - cure - MARGIN, max(each) + MARGIN, col(Layup.finished_at)
        for layup in book.find(Layup, col(Layup.workshop) == workshop, sa.or_(finished >= since, finished.is_(None))):
            if (steps := steps_of(layup)) and min(steps) <= until and max(steps) >= since:
                yield layup.key


CLIMATE = Judge(
    "climate",
    "hulls",
    _run,
    sa.select(col(Layup.key)),
    {HullState: laminated, Layup: own("key", "workshop", "method", *STEPS), ClimateReading: _in_the_workshop},
    order=12,
)
