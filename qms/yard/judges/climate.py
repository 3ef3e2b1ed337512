"""Judges each laid-up hull on its workshop's climate log."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState, made_on
from qms.records.designs import HullType
from qms.records.kinds import kind_of
from qms.records.laminating import SPRAY, STEPS, ClimateReading, Layup, steps_of
from qms.records.settings import AdoptedRulebook
from qms.rules import climate as rules
from qms.rules.calculating import Rules
from qms.rules.checks import MISSING, NO_LIMITS, PASS, Check, Limits, Part, absent
from qms.rules.climate import Sample, Stay
from qms.rules.standards import stricter
from qms.text import _
from qms.yard.changes import Change
from qms.yard.facts import rules_on
from qms.yard.judges.instruments import ANY_CALIBRATION_FAILED, Measured, instrument_judge
from qms.yard.judges.layup import laminated
from qms.yard.judging import Judge, Judged, own, through
from qms.yard.layups import MARGIN, ClimateLog, asks_for_climate, climate_limits, stay_of
from qms.yard.reader import Reader
from qms.yard.standards import rule_for, standards_of

_LOG = "layup.climate-log"
_UNFINISHED = Part(
    MISSING, _("When laminating ended is not recorded, so the end of the cure is unknown"), id="unfinished"
)


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    layups = book.by_key(Layup, keys)
    states = {hull: state for hull, state in book.by_key(HullState, layups).items() if asks_for_climate(book, state)}
    stays = {hull: stay for hull, state in states.items() if (stay := stay_of(book, layups[hull], state))}
    readings = ClimateLog(book, stays.values())
    for hull, state in states.items():
        layup, rule, standards = layups[hull], rules_on(book, made_on(state)), standards_of(state)
        if (stay := stays.get(hull)) is None:
            said = _("The workshop, or the time of the lay-up, is not recorded")
            yield Judged(hull, [absent(rule_for(book, _LOG, made_on(state), standards), said)])
            continue
        samples, none = readings.around(stay), [None] * 4
        by_class = _by_class(rule, layup, stay, *samples) if standards.classed else none
        by_yard = _by_yard(rule, book.every(HullType)[state.type], layup, stay, *samples) if standards.own else none
        yield Judged(hull, list(map(stricter, by_class, by_yard)))


def _by_class(
    rule: Rules, layup: Layup, stay: Stay, temperatures: list[Sample], humidities: list[Sample]
) -> Sequence[Check | None]:
    log = rules.log(rule(_LOG), stay, temperatures, humidities)
    if layup.finished_at is None:
        log = Check(log.rule, [_UNFINISHED, *(part for part in log.parts if part.verdict is not PASS)])
    return [
        log,
        rules.temperature(rule("layup.temperature"), stay, temperatures),
        rules.swing(rule("layup.temperature-swing"), stay, temperatures, rules.span(log.rule, "gap_max_h")),
        rules.humidity(rule("layup.humidity"), stay, humidities, layup.method == SPRAY),
    ]


def _by_yard(
    rule: Rules, design: HullType, layup: Layup, stay: Stay, temperatures: list[Sample], humidities: list[Sample]
) -> Sequence[Check | None]:
    (heat, damp), source = climate_limits(design), _("Hull type {type}", type=design.key)
    of_heat = rule("layup.temperature").stated_in(source, min_c=heat.low, max_c=heat.high)
    of_damp = rule("layup.humidity").stated_in(source, max_pct=damp.high, spray_min_pct=None)
    last_day = stay.day(max(steps_of(layup)))

    def telling(samples: list[Sample], limits: Limits) -> list[Sample]:
        """A reading during the cure can fail, but a pass needs one from the days of the lay-up."""
        return [each for each in samples if stay.day(each.at) <= last_day or not limits.hold(each.value)]

    return [
        None,
        None if heat == NO_LIMITS else rules.temperature(of_heat, stay, telling(temperatures, heat)),
        None,
        None if damp == NO_LIMITS else rules.humidity(of_damp, stay, telling(humidities, damp), sprayed=False),
    ]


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
    {
        HullState: laminated,
        Layup: own("key", "workshop", "method", *STEPS),
        ClimateReading: _in_the_workshop,
        HullType: through(HullState, "type", "workshop_min_c", "workshop_max_c", "humidity_max_pct"),
    },
    order=12,
    evidence=(ClimateReading,),
)


def _readings(book: Reader, hulls: Collection[str]) -> dict[str, list[Any]]:
    layups = book.by_key(Layup, hulls)
    states, at, found = book.by_key(HullState, layups), col(ClimateReading.read_at), dict[str, list[Any]]()
    asking = {hull: state for hull, state in states.items() if asks_for_climate(book, state)}
    stays = {hull: stay for hull, state in asking.items() if (stay := stay_of(book, layups[hull], state))}
    for workshop in {stay.workshop for stay in stays.values()}:
        here = {hull: stay for hull, stay in stays.items() if stay.workshop == workshop}
        stretch = at.between(min(stay.start for stay in here.values()), max(stay.end for stay in here.values()))
        named = [
            col(ClimateReading.workshop) == workshop,
            col(ClimateReading.instruments).is_not(None) | ANY_CALIBRATION_FAILED,
        ]
        rows = book.find(ClimateReading, *named, stretch, order_by=[at])
        times = [row.read_at for row in rows]
        found |= {hull: rows[bisect_left(times, s.start) : bisect_right(times, s.end)] for hull, s in here.items()}
    return found


CLIMATE_INSTRUMENTS = instrument_judge(
    kind_of(ClimateReading), Measured("hulls", _readings, CLIMATE.units, CLIMATE.watches)
)
