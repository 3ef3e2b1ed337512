"""Judges how each weld was made, inspected and tested."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

import sqlalchemy as sa
from sqlmodel import col

from qms.records.derived import HullState
from qms.records.kinds import kind_of
from qms.records.procedures import NDT_METHODS, STRUCTURAL_WELDS, VISUAL, Procedure
from qms.records.weld_tests import WeldNdt
from qms.records.welds import Weld
from qms.rules import welds as rules
from qms.rules.checks import MISSING, NO_LIMITS, PASS, Check, Part, Source, absent, measured
from qms.rules.rulebook import Rule
from qms.text import _
from qms.yard.changes import versions
from qms.yard.judging import Judge, Judged, Rests, own, restandardised, through
from qms.yard.reader import Reader
from qms.yard.standards import rule_for, standards_of
from qms.yard.welding import ranges_of, replaced, without_gaps

_SPECS = kind_of(Weld).specs


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    tested, cut_out, welds = book.grouped(WeldNdt, "weld", keys), replaced(book, keys), book.by_key(Weld, keys).values()
    hulls = book.by_key(HullState, (weld.hull for weld in welds))
    for weld in welds:
        day, procedure = book.calendar.day(weld.welded_at), book.every(Procedure).get(weld.procedure or "")
        tests, standards = tested.get(weld.key, []), standards_of(hulls[weld.hull])
        by_procedure, ndt = (rule_for(book, name, day, standards) for name in ("weld.procedure", "weld.ndt"))
        if procedure and not standards.classed:
            by_procedure, ndt = (
                r.stated_in(_("Procedure {procedure}", procedure=procedure.key)) for r in (by_procedure, ndt)
            )
        found = [
            _by_procedure(by_procedure, weld, procedure, day),
            rules.inspection(rule_for(book, "weld.inspection", day, standards), weld.visual_ok, weld.tight),
            _ndt(ndt, weld, procedure, day, tests),
        ]
        checks = [check for check in found if check.parts]
        links = [Rests(weld.hull, "welds", weld.key), *(Rests(weld.hull, "weld-ndt", test.key) for test in tests)]
        yield Judged(weld.key, without_gaps(checks) if weld.key in cut_out else checks, links)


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
        said = _("{procedure} does not say which tests, on which welds and to which level", procedure=procedure.key)
        return Check(rule, [*parts, Part(MISSING, said, id="unstated")])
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
    _run,
    sa.select(col(Weld.key)),
    {
        Weld: lambda _book, changes: [key for weld in versions(changes) for key in (weld.key, weld.replaces)],
        WeldNdt: own("weld"),
        HullState: restandardised(Weld),
        Procedure: through(Weld, "procedure"),
    },
)
