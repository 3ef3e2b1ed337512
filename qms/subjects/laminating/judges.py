"""Judges each laminated hull on its lay-up, its workshop's climate and the tests that stand for it."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from typing import Any

import sqlalchemy as sa
from sqlmodel import col

from qms.core.calculating import Rules
from qms.core.checks import MISSING, NO_LIMITS, PASS, Check, Limits, Part, Source, absent
from qms.core.standards import LAMINATED, stricter
from qms.core.text import _
from qms.gate.judging import Judge, JudgeResult, watch_column, watch_linked, watch_via
from qms.gate.trace import rests_on_lot
from qms.register import materials as m
from qms.register.facts import rules_on
from qms.register.materials import ApprovalConfirmation, Lot, Material, MaterialRenewal
from qms.register.standards import rule_for, standards_of
from qms.register.types import HullType
from qms.storage.derived import HullState, Link, made_on
from qms.storage.kinds import kind_of
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.storage.settings import AdoptedRulebook
from qms.subjects.calibration.judges import ANY_CALIBRATION_FAILED, Measured, instrument_judge
from qms.subjects.laminating.laminate_tests import checked, named_by, scopes_of, tests_for
from qms.subjects.laminating.records import (
    A_RUN,
    METHODS,
    SPRAY,
    STEPS,
    ClimateReading,
    Layup,
    Specimen,
    Taken,
    steps_of,
    taken,
)
from qms.subjects.laminating.rules import climate as climate_rules
from qms.subjects.laminating.rules import layup as layup_rules
from qms.subjects.laminating.rules.climate import Sample, Stay
from qms.subjects.laminating.rules.laminates import FLEXURAL_STRENGTH, PROPERTIES, as_designed
from qms.subjects.laminating.services import (
    FITS,
    MARGIN,
    ROLE_NAMES,
    ClimateLog,
    asks_for_climate,
    climate_limits,
    stay_of,
)
from qms.subjects.materials.rules import lots as lot_rules
from qms.subjects.materials.rules.grades import as_approved
from qms.subjects.materials.services import confirmed_approval

LAMINATED_HULLS = sa.select(col(HullState.key)).where(col(HullState.process) == LAMINATED)
_GELCOAT = [name for name in kind_of(Layup).specs if name.startswith("gelcoat")]
_RANGES = ("hardener_min_pct", "hardener_max_pct", "accelerator_min_pct", "accelerator_max_pct")

_LOG = "layup.climate-log"
_UNFINISHED = Part(
    MISSING, _("When laminating ended is not recorded, so the end of the cure is unknown"), id="unfinished"
)

_LIMITS = [
    "flexural_mpa",
    *(name for name in kind_of(HullType).specs if name.endswith(("_min_mpa", "_min_pct", "_max_pct"))),
]


def _judge_layups(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    states = [state for state in tx.by_key(HullState, keys).values() if state.process == LAMINATED]
    layups = tx.by_key(Layup, (state.key for state in states))
    lots = tx.by_key(Lot, (each.lot for layup in layups.values() for each in taken(layup)))
    for state in states:
        if layup := layups.get(state.key):
            used = [(lots[lot], kg, role or None) for role, lot, kg in taken(layup) if lot]
            links = [link for lot, kg, role in used for link in rests_on_lot(state.key, lot, kg, via=role)]
            yield JudgeResult(state.key, _checks(tx, state, layup, lots), links)
        else:
            rule = rule_for(tx, "layup.record", state.built_on, standards_of(state))
            yield JudgeResult(state.key, [absent(rule, _("The lay-up is not recorded"))])


def _checks(tx: ReadTransaction, state: HullState, layup: Layup, lots: Mapping[str, Lot]) -> list[Check | None]:
    standards, used, day = standards_of(state), taken(layup), made_on(state)
    materials = [tx.every(Material)[key] for key in sorted({lots[each.lot].material for each in used if each.lot})]
    gelcoats, resins = ([row for row in materials if row.kind == kind] for kind in (m.GELCOAT, m.RESIN))
    rule, doses = partial(rule_for, tx, day=day, standards=standards), list(_doses(layup, gelcoats, resins))
    thickness = layup.gelcoat_min_mm, layup.gelcoat_max_mm
    coated = standards.classed or any(getattr(layup, name) is not None for name in _GELCOAT)
    design, by_yard = tx.every(HullType)[state.type], None
    if standards.own:
        limits = {"min_mm": design.gelcoat_min_mm, "max_mm": design.gelcoat_max_mm}
        own = rule("layup.gelcoat").stated_in(_("Hull type {type}", type=state.type), **limits)
        by_yard = layup_rules.gelcoat(own, *thickness)
    asked = [each for each in used if each.role != "gelcoat" or coated or by_yard]
    uses = lot_rules.uses(
        rule("layup.lots"), [_use(tx, state, layup, each, lots.get(each.lot or "")) for each in asked]
    )
    workmanship = layup_rules.workmanship(rule("layup.workmanship"), layup.schedule_followed, layup.laminate_sound)
    if not standards.classed:
        stated = [dose for dose in doses if dose.limits != NO_LIMITS]
        data_sheets = rule("layup.hardener").stated_in(_("The materials' data sheets"))
        return [uses, by_yard, layup_rules.hardener(data_sheets, stated) if stated else None, workmanship]
    elongations = ({row.key: row.elongation_pct for row in rows} for rows in (gelcoats, resins))
    toughness: Check | None = layup_rules.gelcoat_toughness(rule("layup.gelcoat-toughness"), *elongations)
    if (
        gelcoats
        and resins
        and all(row.elongation_pct is not None or confirmed_approval(tx, row) for row in gelcoats + resins)
    ):
        toughness = as_approved(toughness)
    return [
        layup_rules.method(rule("layup.method"), layup.method, METHODS.get(layup.method or ""), layup.method_approval),
        uses,
        stricter(layup_rules.gelcoat(rule("layup.gelcoat"), *thickness), by_yard),
        layup_rules.gelcoat_wait(rule("layup.gelcoat-wait"), layup.gelcoat_at, layup.started_at),
        toughness,
        layup_rules.conditioning(rule("layup.conditioning"), layup.conditioned_from, layup.started_at),
        layup_rules.overlap(rule("layup.overlap"), layup.overlap_mm, layup.method == SPRAY),
        layup_rules.hardener(rule("layup.hardener"), doses),
        workmanship,
    ]


def _use(tx: ReadTransaction, state: HullState, layup: Layup, each: Taken, lot: Lot | None) -> Part:
    arguments = {"role": ROLE_NAMES[each.role], "lot": each.lot}
    if lot is None:
        return Part(MISSING, _("The lot of {role} is not recorded", role=arguments["role"])).named("lot", each.role)
    kind = tx.every(Material)[lot.material].kind
    if kind not in FITS[each.role]:
        return lot_rules.wrong_kind(lot.key, each.role, _("Lot {lot} is not {role}", **arguments))
    times = [layup.gelcoat_at] if kind == m.GELCOAT else [layup.started_at, layup.finished_at]
    if kind in m.GLASS:
        times.append(layup.conditioned_from)
    days = sorted(tx.calendar.day(at) for at in times if at)
    if not days and standards_of(state).classed:
        message = _("When lot {lot} was used is not recorded", lot=lot.key)
        return Part(MISSING, message).named("when", sources=[Source("lots", lot.key)])
    days = days or [made_on(state)]
    parts = [lot_rules.use(lot.key, day, lot.received_on, lot.use_by) for day in days]
    return next((part for part in parts if part.verdict is not PASS), parts[0])


def _doses(layup: Layup, gelcoats: Sequence[Material], resins: Sequence[Material]) -> Iterator[layup_rules.Dose]:
    mixes = ((gelcoats, "gelcoat", layup.gelcoat_hardener_pct), (resins, "resin", layup.hardener_pct))
    for rows, role, pct in mixes:
        if not rows:
            yield layup_rules.Dose(role, _("Hardener in {material}", material=ROLE_NAMES[role]), pct, Limits())
        for row in rows:
            limits = Limits(row.hardener_min_pct, row.hardener_max_pct)
            yield layup_rules.Dose(f"hardener:{row.key}", _("Hardener in {material}", material=row.key), pct, limits)
    for row in resins:
        limits = Limits(row.accelerator_min_pct, row.accelerator_max_pct)
        if layup.accelerator_pct or limits != Limits():
            yield layup_rules.Dose(
                f"accelerator:{row.key}",
                _("Accelerator in {material}", material=row.key),
                layup.accelerator_pct,
                limits,
            )


def _made_of(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    materials = (row.material for row in versions(changes))
    return [link.unit for link in tx.where_in(Link, "subject", materials, subject_kind="materials", judge="layup")]


def laminated(_tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    return [state.key for state in versions(changes) if state.process == LAMINATED]


LAYUP = Judge(
    "layup",
    "hulls",
    _judge_layups,
    LAMINATED_HULLS,
    {
        HullState: laminated,
        Layup: watch_column(),
        Lot: watch_linked("layup", "lots", "material", "received_on", "use_by"),
        Material: watch_linked(
            "layup", "materials", "kind", "elongation_pct", "approved_from", "approved_until", *_RANGES
        ),
        MaterialRenewal: _made_of,
        ApprovalConfirmation: _made_of,
        HullType: watch_via(HullState, "type", "gelcoat_min_mm", "gelcoat_max_mm"),
    },
    order=10,
    evidence=(Layup,),
)


def _judge_climate(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    layups = tx.by_key(Layup, keys)
    states = {hull: state for hull, state in tx.by_key(HullState, layups).items() if asks_for_climate(tx, state)}
    stays = {hull: stay for hull, state in states.items() if (stay := stay_of(tx, layups[hull], state))}
    readings = ClimateLog(tx, stays.values())
    for hull, state in states.items():
        layup, rule, standards = layups[hull], rules_on(tx, made_on(state)), standards_of(state)
        if (stay := stays.get(hull)) is None:
            message = _("The workshop, or the time of the lay-up, is not recorded")
            yield JudgeResult(hull, [absent(rule_for(tx, _LOG, made_on(state), standards), message)])
            continue
        samples, none = readings.around(stay), [None] * 4
        by_class = _by_class(rule, layup, stay, *samples) if standards.classed else none
        by_yard = _by_yard(rule, tx.every(HullType)[state.type], layup, stay, *samples) if standards.own else none
        yield JudgeResult(hull, list(map(stricter, by_class, by_yard)))


def _by_class(
    rule: Rules, layup: Layup, stay: Stay, temperatures: list[Sample], humidities: list[Sample]
) -> Sequence[Check | None]:
    log = climate_rules.log(rule(_LOG), stay, temperatures, humidities)
    if layup.finished_at is None:
        log = Check(log.rule, [_UNFINISHED, *(part for part in log.parts if part.verdict is not PASS)])
    return [
        log,
        climate_rules.temperature(rule("layup.temperature"), stay, temperatures),
        climate_rules.swing(
            rule("layup.temperature-swing"), stay, temperatures, climate_rules.span(log.rule, "gap_max_h")
        ),
        climate_rules.humidity(rule("layup.humidity"), stay, humidities, layup.method == SPRAY),
    ]


def _by_yard(
    rule: Rules, design: HullType, layup: Layup, stay: Stay, temperatures: list[Sample], humidities: list[Sample]
) -> Sequence[Check | None]:
    (heat, damp), source = climate_limits(design), _("Hull type {type}", type=design.key)
    of_heat = rule("layup.temperature").stated_in(source, min_c=heat.low, max_c=heat.high)
    of_damp = rule("layup.humidity").stated_in(source, max_pct=damp.high, spray_min_pct=None)
    last_day = stay.day(max(steps_of(layup)))

    def deciding(samples: list[Sample], limits: Limits) -> list[Sample]:
        """A reading during the cure can fail, but a pass needs one from the days of the lay-up."""
        return [each for each in samples if stay.day(each.at) <= last_day or not limits.hold(each.value)]

    # The end of the lay-up is asked for only when it decides whether a bad reading falls in the cure.
    later = [(each, heat) for each in temperatures] + [(each, damp) for each in humidities]
    in_doubt = any(each.at > stay.end and not limits.hold(each.value) for each, limits in later)
    return [
        Check(rule(_LOG).stated_in(source), [_UNFINISHED]) if layup.finished_at is None and in_doubt else None,
        None if heat == NO_LIMITS else climate_rules.temperature(of_heat, stay, deciding(temperatures, heat)),
        None,
        None if damp == NO_LIMITS else climate_rules.humidity(of_damp, stay, deciding(humidities, damp), sprayed=False),
    ]


def _in_the_workshop(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    """The hulls whose stay, or whose first or last day, a reading may fall in."""
    times: dict[str, list[datetime]] = {}
    for change in changes:
        times.setdefault(change.row.workshop, []).append(change.row.read_at)
    adopted = {row.adopted_on or date.min for row in tx.every(AdoptedRulebook).values()}
    cure = max(climate_rules.span(tx.rules(_LOG, day), "cure_h") for day in adopted)
    for workshop, each in times.items():
        since, until, finished = min(each) - cure - MARGIN, max(each) + MARGIN, col(Layup.finished_at)
        for layup in tx.find(Layup, col(Layup.workshop) == workshop, sa.or_(finished >= since, finished.is_(None))):
            if (steps := steps_of(layup)) and min(steps) <= until and max(steps) >= since:
                yield layup.key


CLIMATE = Judge(
    "climate",
    "hulls",
    _judge_climate,
    sa.select(col(Layup.key)),
    {
        HullState: laminated,
        Layup: watch_column("key", "workshop", "method", *STEPS),
        ClimateReading: _in_the_workshop,
        HullType: watch_via(HullState, "type", "workshop_min_c", "workshop_max_c", "humidity_max_pct"),
    },
    order=12,
    evidence=(ClimateReading,),
)


def _readings(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, list[Any]]:
    layups = tx.by_key(Layup, hulls)
    states, at, found = tx.by_key(HullState, layups), col(ClimateReading.read_at), dict[str, list[Any]]()
    asking = {hull: state for hull, state in states.items() if asks_for_climate(tx, state)}
    stays = {hull: stay for hull, state in asking.items() if (stay := stay_of(tx, layups[hull], state))}
    for workshop in {stay.workshop for stay in stays.values()}:
        here = {hull: stay for hull, stay in stays.items() if stay.workshop == workshop}
        stretch = at.between(min(stay.start for stay in here.values()), max(stay.end for stay in here.values()))
        named = [
            col(ClimateReading.workshop) == workshop,
            col(ClimateReading.instruments).is_not(None) | ANY_CALIBRATION_FAILED,
        ]
        rows = tx.find(ClimateReading, *named, stretch, order_by=[at])
        times = [row.read_at for row in rows]
        found |= {hull: rows[bisect_left(times, s.start) : bisect_right(times, s.end)] for hull, s in here.items()}
    return found


CLIMATE_INSTRUMENTS = instrument_judge(
    kind_of(ClimateReading), Measured("hulls", _readings, CLIMATE.all_keys_query, CLIMATE.watches)
)


def _judge_laminates(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    states = [state for state in tx.by_key(HullState, keys).values() if state.process == LAMINATED]
    tests = tests_for(tx, states)
    sources = tx.by_key(HullState, (test.hull for own in tests.values() for test in own))
    for state in states:
        rule, own = rules_on(tx, made_on(state)), tests[state.key]
        series = {
            name: [test.series(state.key, sources[test.hull]) for test in own if test.property == name]
            for name in PROPERTIES
        }
        checks = [checked(tx, state, name, series[name]) for name in PROPERTIES]
        if standards_of(state).classed and (claimed := tx.every(HullType)[state.type].flexural_mpa):
            flexural = rule(PROPERTIES[FLEXURAL_STRENGTH].rule)
            checks.append(as_designed(rule("design.laminate"), flexural, claimed, series[FLEXURAL_STRENGTH]))
        yield JudgeResult(state.key, checks)


def _moved(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    """A corrected hull may be the source of a type's test, or the end of a run."""
    laminated = [c for c in changes if c.row.process == LAMINATED or (c.old and c.old.process == LAMINATED)]
    yield from (change.row.key for change in laminated)
    if types := {row.type for row in versions((c for c in laminated if c.old), "type", "built_on", "work_days")}:
        yield from tx.scalars(LAMINATED_HULLS.where(col(HullState.type).in_(types)))


def _reached(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    rows = versions(changes)
    yield from (row.hull for row in rows)
    # A specimen without a scope can still count where the hull's other specimens stand.
    scopes = scopes_of([*rows, *tx.where_in(Specimen, "hull", (row.hull for row in rows))])
    states = named_by(tx, scopes)
    for scope in (scope for scope in scopes if scope.hull in states):
        hulls = LAMINATED_HULLS.where(col(HullState.type) == states[scope.hull].type)
        days = [states[end].built_on for end in (scope.run_from, scope.run_to) if end in states]
        if scope.stands_for == A_RUN and days:
            hulls = hulls.where(col(HullState.built_on).between(min(days), max(days)))
        yield from tx.scalars(hulls)


LAMINATES = Judge(
    "laminate",
    "hulls",
    _judge_laminates,
    LAMINATED_HULLS,
    {HullState: _moved, Specimen: _reached, HullType: watch_via(HullState, "type", *_LIMITS)},
    order=15,
    evidence=(Specimen,),
)


def _specimens(tx: ReadTransaction, hulls: Collection[str]) -> dict[str, list[Any]]:
    tests = tests_for(tx, tx.by_key(HullState, hulls).values())
    return {hull: [row for test in each for row in test.specimens] for hull, each in tests.items()}


SPECIMEN_INSTRUMENTS = instrument_judge(
    kind_of(Specimen), Measured("hulls", _specimens, LAMINATES.all_keys_query, LAMINATES.watches)
)
