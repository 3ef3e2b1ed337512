"""Judges each weld, its welder and its tests, and a hull's welds as a whole."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

import sqlalchemy as sa
from sqlmodel import col

from qms.core.checks import FAIL, MISSING, NO_LIMITS, PASS, Check, Part, Source, Verdict, absent, measured, merged
from qms.core.codes import fold
from qms.core.rulebook import Rule
from qms.core.standards import WELDED
from qms.core.text import Text, _
from qms.gate.judging import Dependency, Judge, JudgeResult, watch_column, watch_hull_standards, watch_linked, watch_via
from qms.gate.trace import rests_on_lot
from qms.register.materials import ROD, SHEET, Lot, Material
from qms.register.standards import rule_for, standards_of
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_of
from qms.storage.read import ReadTransaction
from qms.storage.row_changes import RowChange, versions
from qms.subjects.calibration.records import Calibration, Instrument
from qms.subjects.calibration.services import uses_touched
from qms.subjects.materials.rules import lots as lot_rules
from qms.subjects.welding import rules
from qms.subjects.welding.records import (
    BUTT,
    NDT_METHODS,
    PARENT,
    STRUCTURAL_WELDS,
    VISUAL,
    Confirmation,
    Procedure,
    Qualification,
    Weld,
    WeldNdt,
    WeldSignoff,
    WeldSpecimen,
)
from qms.subjects.welding.rules import NO_PROCEDURE
from qms.subjects.welding.services import ranges_of, replaced, without_gaps
from qms.subjects.welding.welders import Roster, job_of, under

_SPECS = kind_of(Weld).specs

_SCOPE = ("welder", "welded_at", "procedure", "thickness_mm")

_KIND = "weld-tests"

_JUDGE = "welded-hull"


def _judge_welds(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    tested, cut_out, welds = tx.grouped(WeldNdt, "weld", keys), replaced(tx, keys), tx.by_key(Weld, keys).values()
    hulls = tx.by_key(HullState, (weld.hull for weld in welds))
    for weld in welds:
        day, procedure = tx.calendar.day(weld.welded_at), tx.every(Procedure).get(weld.procedure or "")
        tests, standards = tested.get(weld.key, []), standards_of(hulls[weld.hull])
        by_procedure, ndt = (rule_for(tx, name, day, standards) for name in ("weld.procedure", "weld.ndt"))
        if procedure and not standards.classed:
            by_procedure, ndt = (
                r.stated_in(_("Procedure {procedure}", procedure=procedure.key)) for r in (by_procedure, ndt)
            )
        found = [
            _by_procedure(by_procedure, weld, procedure, day),
            rules.inspection(rule_for(tx, "weld.inspection", day, standards), weld.visual_ok, weld.tight),
            _ndt(ndt, weld, procedure, day, tests),
        ]
        checks = _in_place(weld, (check for check in found if check.parts))
        links = [
            Dependency(weld.hull, "welds", weld.key),
            *(Dependency(weld.hull, "weld-ndt", test.key) for test in tests),
        ]
        yield JudgeResult(weld.key, without_gaps(checks) if weld.key in cut_out else checks, links)


def _in_place(weld: Weld, checks: Iterable[Check]) -> list[Check]:
    """A fault that was accepted in a locker lid is not accepted in the keel."""
    return [check.given(fold(weld.location or ""), weld.structural is not False) for check in checks]


def _by_procedure(rule: Rule, weld: Weld, procedure: Procedure | None, day: date) -> Check:
    if procedure is None:
        return absent(rule, rules.NO_PROCEDURE)
    parts = [
        measured(_SPECS[name].label, getattr(weld, name), limits, _SPECS[name].unit, name)
        for name, limits in ranges_of(procedure).items()
        if limits != NO_LIMITS or not rule.source
    ]
    return Check(rule, rules.in_force(procedure.key, day, procedure.valid_from, procedure.valid_until) + parts)


def _ndt(rule: Rule, weld: Weld, procedure: Procedure | None, day: date, rows: Sequence[WeldNdt]) -> Check:
    """A class wants the procedure to say which tests are made. The yard's own procedure may ask for none."""
    tests = [
        rules.Examination(r.method, NDT_METHODS[r.method], r.tested_on, r.level, r.passed, Source("weld-ndt", r.key))
        for r in rows
    ]
    parts, failed = rules.failed_tests(tests), {test.method for test in tests if test.passed is False}
    if procedure is None:
        return Check(rule, [*parts, Part(MISSING, rules.NO_PROCEDURE, id="procedure")])
    if not (rule.source or (procedure.ndt_methods and procedure.ndt_on and procedure.ndt_level)):
        message = _("{procedure} does not say which tests, on which welds and to which level", procedure=procedure.key)
        return Check(rule, [*parts, Part(MISSING, message, id="unstated")])
    if procedure.ndt_on == STRUCTURAL_WELDS and weld.structural is False:
        spared = _("{procedure} calls for tests on structural welds only", procedure=procedure.key)
        return Check(rule, [*parts, Part(PASS, spared)])
    for name in (name for name in procedure.ndt_methods or () if name not in failed):
        if name == VISUAL and weld.visual_ok:
            parts.append(
                Part(PASS, _("{method}: the weld was found sound when it was logged", method=NDT_METHODS[name]))
            )
        else:
            own_tests = [test for test in tests if test.method == name]
            parts.append(rules.called_for(rule, NDT_METHODS[name], procedure.ndt_level, day, own_tests).named(name))
    return Check(rule, parts)


WELDS = Judge(
    "weld",
    "welds",
    _judge_welds,
    sa.select(col(Weld.key)),
    {
        Weld: lambda _tx, changes: [key for weld in versions(changes) for key in (weld.key, weld.replaces)],
        WeldNdt: watch_column("weld"),
        HullState: watch_hull_standards(Weld),
        Procedure: watch_via(Weld, "procedure"),
    },
)


def _judge_welders(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    roster, cut_out = Roster(tx), replaced(tx, keys)
    welds = tx.by_key(Weld, keys).values()
    hulls = tx.by_key(HullState, (weld.hull for weld in welds))
    for weld in welds:
        day, procedure = tx.calendar.day(weld.welded_at), tx.every(Procedure).get(weld.procedure or "")
        if weld.welder and procedure:
            checks = roster.checks(weld.welder, job_of(procedure, weld.thickness_mm, day))
        else:
            blank = NO_PROCEDURE if weld.welder else _("The welder is not recorded")
            checks = [absent(tx.rules("weld.welder", day), blank, "procedure" if weld.welder else "welder")]
        checks = _in_place(weld, under(standards_of(hulls[weld.hull]), checks))
        yield JudgeResult(weld.key, without_gaps(checks) if weld.key in cut_out else checks)


def _welded_since(tx: ReadTransaction, starts: Iterable[tuple[str | None, date]]) -> Iterator[str]:
    """A welder's continuity on a day depends on all earlier work, and on no later work."""
    earliest: dict[str, date] = {}
    for welder, day in starts:
        if welder:
            earliest[welder] = min(day, earliest.get(welder, day))
    for welder, day in earliest.items():
        since = [col(Weld.welder) == welder, col(Weld.welded_at) >= tx.calendar.start_of(day)]
        yield from tx.scalars(sa.select(col(Weld.key)).where(*since))


def _after(tx: ReadTransaction, welds: Iterable[Weld]) -> Iterator[str]:
    return _welded_since(tx, ((weld.welder, tx.calendar.day(weld.welded_at)) for weld in welds))


def _by_welds(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str | None]:
    yield from watch_column("key", "hull", "location", "structural", *_SCOPE)(tx, changes)
    yield from watch_column("replaces", "replaces")(tx, changes)
    yield from _after(tx, versions(changes, *_SCOPE))


def _by_procedures(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    return _after(tx, tx.where_in(Weld, "procedure", watch_column("key", "process", "material_group")(tx, changes)))


def _by_confirmations(tx: ReadTransaction, changes: Sequence[RowChange]) -> Iterator[str]:
    held = tx.every(Qualification)
    rows = [row for row in versions(changes) if row.certificate in held]
    return _welded_since(tx, ((held[row.certificate].welder, row.confirmed_on) for row in rows))


WELDERS = Judge(
    "welder",
    "welds",
    _judge_welders,
    sa.select(col(Weld.key)),
    {
        Weld: _by_welds,
        HullState: watch_hull_standards(Weld),
        Procedure: _by_procedures,
        Confirmation: _by_confirmations,
        Qualification: lambda tx, changes: _welded_since(tx, ((r.welder, r.issued_on) for r in versions(changes))),
    },
)


def _factor(tx: ReadTransaction, specimens: Sequence[WeldSpecimen]) -> Check:
    first = specimens[0]
    pulled = [row.strength_mpa for row in specimens if row.piece == PARENT]
    stated = [row.parent_strength_mpa for row in specimens if row.parent_strength_mpa is not None]
    welded = [Source(_KIND, row.key, row.strength_mpa) for row in specimens if row.piece != PARENT]
    process = tx.every(Procedure)[first.procedure].process
    return rules.factor(tx.rules("weld.factor", first.tested_on), process, welded, pulled or stated)


def _uncertified_welder(tx: ReadTransaction, specimens: Sequence[WeldSpecimen]) -> str | None:
    """The test's welder, if no certificate names them. The name may be misspelt, so the test could be anyone's."""
    known = {None, *(row.welder for row in tx.every(Qualification).values())}
    return next((row.welder for row in specimens if row.welder not in known), None)


def _judge_weld_tests(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    for test, specimens in tx.grouped(WeldSpecimen, "test", keys).items():
        check, links = _factor(tx, specimens), {Dependency(row.hull, _KIND, test) for row in specimens if row.hull}
        if check.verdict is not PASS and not links and (welder := _uncertified_welder(tx, specimens)):
            message = _("No certificate names the welder {welder}, so the test stands for every welder", welder=welder)
            check = Check(check.rule, [*check.parts, Part(MISSING, message).named("stranger", welder)])
        yield JudgeResult(test, [check], links)


def _certified(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[WeldSpecimen]:
    return tx.where_in(WeldSpecimen, "welder", watch_column("welder", "welder")(tx, changes))


FACTOR = Judge(
    "weld-test",
    _KIND,
    _judge_weld_tests,
    sa.select(col(WeldSpecimen.test)),
    {
        WeldSpecimen: watch_column("test"),
        Procedure: watch_via(WeldSpecimen, "procedure", "process", take="test"),
        Qualification: lambda tx, changes: [row.test for row in _certified(tx, changes)],
    },
    label=_("Weld test"),
)


class Sample(NamedTuple):
    """A test that stands for a procedure's welds, rather than for one hull."""

    test: str
    welder: str | None
    day: date
    verdict: Verdict


def _samples(tx: ReadTransaction, procedures: Collection[str | None]) -> dict[str | None, list[Sample]]:
    tests: dict[str, list[WeldSpecimen]] = {}
    for row in tx.where_in(WeldSpecimen, "procedure", procedures):
        tests.setdefault(row.test, []).append(row)
    found: dict[str | None, list[Sample]] = {}
    doubted = tx.grouped(Finding, "subject", tests, judge=f"instruments:{_KIND}")
    for test, rows in tests.items():
        if not any(row.hull for row in rows):
            welder = next((row.welder for row in rows if row.welder), None)
            day = next((row.welded_on for row in rows if row.welded_on), rows[0].tested_on)
            if (verdict := _factor(tx, rows).verdict) is not PASS and _uncertified_welder(tx, rows):
                welder = None
            elif verdict is PASS and test in doubted:
                # A pass limits how far a failure reaches only if its testing machine has no finding.
                verdict = MISSING
            found.setdefault(rows[0].procedure, []).append(Sample(test, welder, day, verdict))
    return found


def _samples_for_weld(samples: Sequence[Sample], welder: str | None, day: date) -> Iterator[str]:
    """Yields the tests that apply to a weld: the last pass and all tests since, and failures up to the next pass.

    Tests have no time of day, so a pass does not clear a failure or cover a weld from the same day.
    """
    own_tests = [sample for sample in samples if sample.welder is None or welder in (None, sample.welder)]
    passes = [sample.day for sample in own_tests if sample.verdict is PASS and sample.welder in (None, welder)]
    before = max((each for each in passes if each < day), default=date.min)
    after = min((each for each in passes if each > day), default=date.max)
    for sample in own_tests:
        if before <= sample.day <= (after if sample.verdict is FAIL else day):
            yield sample.test


def _link_weld_tests(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    by_hull = tx.grouped(Weld, "hull", keys)
    samples = _samples(tx, {weld.procedure for welds in by_hull.values() for weld in welds})
    for hull, welds in by_hull.items():
        jobs: dict[tuple[str | None, str | None, date], list[str]] = {}
        for weld in welds:
            jobs.setdefault((weld.procedure, weld.welder, tx.calendar.day(weld.welded_at)), []).append(weld.key)
        links = [
            Dependency(hull, _KIND, test, via=weld)
            for (procedure, welder, day), own in jobs.items()
            for test in _samples_for_weld(samples.get(procedure, []), welder, day)
            for weld in own
        ]
        yield JudgeResult(hull, [], links)


def _welded_by(tx: ReadTransaction, specimens: Iterable[WeldSpecimen]) -> list[str]:
    if not (procedures := {row.procedure for row in specimens}):
        return []
    return tx.scalars(sa.select(col(Weld.hull)).where(col(Weld.procedure).in_(procedures)).distinct())


def _recalibrated(tx: ReadTransaction, changes: Sequence[RowChange]) -> list[str]:
    return _welded_by(tx, uses_touched(tx, kind_of(WeldSpecimen), changes))


REACH = Judge(
    "weld-test-reach",
    "hulls",
    _link_weld_tests,
    sa.select(col(Weld.hull)),
    {
        Weld: watch_column("hull"),
        WeldSpecimen: lambda tx, changes: _welded_by(tx, versions(changes)),
        Procedure: watch_via(Weld, "procedure", "process", take="hull"),
        Qualification: lambda tx, changes: _welded_by(tx, _certified(tx, changes)),
        Calibration: _recalibrated,
        Instrument: _recalibrated,
    },
    evidence=(WeldSpecimen,),
)


def _lots_named(weld: Weld) -> list[tuple[str, str]]:
    """The kind of material that each of the weld's lots should be, and the lot."""
    sheets = [weld.sheet_lot, *(weld.more_sheet_lots or {}).values()]
    return [(kind, lot) for kind, lots in ((SHEET, sheets), (ROD, [weld.rod_lot])) for lot in lots if lot]


def _judge_welded_hulls(tx: ReadTransaction, keys: Collection[str]) -> Iterator[JudgeResult]:
    by_hull, signed = tx.grouped(Weld, "hull", keys), tx.grouped(WeldSignoff, "hull", keys)
    lots = tx.by_key(Lot, (lot for welds in by_hull.values() for w in welds for _kind, lot in _lots_named(w)))
    for hull, state in tx.by_key(HullState, keys).items():
        welds = sorted(by_hull.get(hull, []), key=lambda weld: (weld.welded_at, weld.key))
        checks = _signed(tx, state, welds, signed.get(hull, [])) if state.process == WELDED else []
        if parts := merged(_uses(tx, state, welds, lots)):
            checks.append(lot_rules.uses(rule_for(tx, "lot.use", state.built_on, standards_of(state)), parts))
        used = [(lots[lot], weld.key) for weld in welds for _kind, lot in _lots_named(weld)]
        yield JudgeResult(hull, checks, [link for lot, weld in used for link in rests_on_lot(hull, lot, via=weld)])


def _signed(
    tx: ReadTransaction, state: HullState, welds: Sequence[Weld], signoffs: Sequence[WeldSignoff]
) -> list[Check]:
    day, last = tx.calendar.day, max(signoffs, key=lambda row: (row.signed_at, len(row.key), row.key), default=None)
    signature = rules.Signature(last.signed_by, day(last.signed_at), last.welds) if last else None
    rule = partial(rule_for, tx, day=state.built_on, standards=standards_of(state))
    checks = [rules.all_recorded(rule("weld.record"), [weld.key for weld in welds], signature)]
    if signoffs:
        flawed = [(day(row.signed_at), Source("weld-signoffs", row.key)) for row in signoffs if not row.surface_ok]
        checks.append(rules.surface(rule("weld.surface"), flawed))
    return checks


def _uses(tx: ReadTransaction, state: HullState, welds: Sequence[Weld], lots: Mapping[str, Lot]) -> Iterator[Part]:
    cut_out = {weld.replaces for weld in welds}
    for weld in welds:
        parts = [_use(tx, weld, kind, lots[key]) for kind, key in _lots_named(weld)]
        if weld.key not in cut_out:
            parts += [Part(MISSING, message, id=kind) for kind, message in _lots_lacking(tx, state, weld)]
        yield from (part.named(part.id, sources=[Source("welds", weld.key)]) for part in parts)


def _use(tx: ReadTransaction, weld: Weld, kind: str, lot: Lot) -> Part:
    if tx.every(Material)[lot.material].kind == kind:
        return lot_rules.use(lot.key, tx.calendar.day(weld.welded_at), lot.received_on, lot.use_by)
    if kind == SHEET:
        return lot_rules.wrong_kind(lot.key, kind, _("Lot {lot} is not polyethylene sheet", lot=lot.key))
    return lot_rules.wrong_kind(lot.key, kind, _("Lot {lot} is not welding rod", lot=lot.key))


def _lots_lacking(tx: ReadTransaction, hull: HullState, weld: Weld) -> Iterator[tuple[str, Text]]:
    """A weld on a moulded hull joins no sheet, and a butt weld takes no rod."""
    if weld.sheet_lot is None and hull.process == WELDED:
        yield SHEET, _("The sheet lot of weld {weld} is not recorded", weld=weld.key)
    procedure = tx.every(Procedure).get(weld.procedure or "")
    if weld.rod_lot is None and not (procedure and procedure.process == BUTT):
        yield ROD, _("The rod lot of weld {weld} is not recorded", weld=weld.key)


WELDED_HULLS = Judge(
    _JUDGE,
    "hulls",
    _judge_welded_hulls,
    sa.select(col(HullState.key)).where(
        sa.or_(col(HullState.process) == WELDED, col(HullState.key).in_(sa.select(col(Weld.hull))))
    ),
    {
        # A new moulded hull has no welds yet, and any that come with it are watched themselves.
        HullState: lambda _tx, changes: [c.row.key for c in changes if c.old or c.new.process == WELDED],
        Weld: watch_column("hull"),
        WeldSignoff: watch_column("hull"),
        Procedure: watch_via(Weld, "procedure", "process", take="hull"),
        Lot: watch_linked(_JUDGE, "lots", "material", "received_on", "use_by"),
        Material: watch_linked(_JUDGE, "materials", "kind"),
    },
    order=10,
    evidence=(Weld,),
)
