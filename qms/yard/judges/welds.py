"""Judges how each weld was made, inspected and tested."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

import sqlalchemy as sa
from sqlmodel import col

from qms.records.kinds import kind_of
from qms.records.procedures import EVERY_WELD, NDT_METHODS, Procedure
from qms.records.weld_tests import WeldNdt
from qms.records.welds import Weld
from qms.rules import welds as rules
from qms.rules.checks import MISSING, PASS, Check, Part, absent, measured
from qms.rules.rulebook import Rule
from qms.text import _
from qms.yard.changes import versions
from qms.yard.judging import Judge, Judged, Rests, own, through
from qms.yard.reader import Reader
from qms.yard.welding import ranges_of, replaced, without_gaps

_SPECS = kind_of(Weld).specs


def _run(book: Reader, keys: Collection[str]) -> Iterator[Judged]:
    tested, cut_out = book.grouped(WeldNdt, "weld", keys), replaced(book, keys)
    for weld in book.by_key(Weld, keys).values():
        day, procedure = book.calendar.day(weld.welded_at), book.every(Procedure).get(weld.procedure or "")
        tests = tested.get(weld.key, [])
        checks = [
            _by_procedure(book.rules("weld.procedure", day), weld, procedure, day),
            rules.inspection(book.rules("weld.inspection", day), weld.visual_ok, weld.tight),
            _ndt(book.rules("weld.ndt", day), weld, procedure, day, tests),
        ]
        links = [Rests(weld.hull, "welds", weld.key), *(Rests(weld.hull, "weld-ndt", test.key) for test in tests)]
        yield Judged(weld.key, without_gaps(checks) if weld.key in cut_out else checks, links)


def _by_procedure(rule: Rule, weld: Weld, procedure: Procedure | None, day: date) -> Check:
    if procedure is None:
        return absent(rule, rules.NO_PROCEDURE)
    parts = [
        measured(_SPECS[name].label, getattr(weld, name), limits, _SPECS[name].unit)
        for name, limits in ranges_of(procedure).items()
    ]
    return Check(rule, rules.in_force(procedure.key, day, procedure.valid_from, procedure.valid_until) + parts)


def _ndt(rule: Rule, weld: Weld, procedure: Procedure | None, day: date, rows: Sequence[WeldNdt]) -> Check:
    tests = [rules.Examination(r.method, NDT_METHODS[r.method], r.tested_on, r.level, r.passed) for r in rows]
    parts = rules.failed_tests(tests)
    if procedure is None:
        parts.append(Part(MISSING, rules.NO_PROCEDURE))
    elif not (procedure.ndt_methods and procedure.ndt_on and procedure.ndt_level):
        said = _("{procedure} does not say which tests, on which welds and to which level", procedure=procedure.key)
        parts.append(Part(MISSING, said))
    elif procedure.ndt_on != EVERY_WELD and weld.structural is False:
        parts.append(Part(PASS, _("{procedure} calls for tests on structural welds only", procedure=procedure.key)))
    else:
        failed = {test.method for test in tests if test.passed is False}
        parts += [
            rules.called_for(rule, NDT_METHODS[name], procedure.ndt_level, day, [t for t in tests if t.method == name])
            for name in procedure.ndt_methods
            if name not in failed
        ]
    return Check(rule, parts)


WELDS = Judge(
    "weld",
    "welds",
    _run,
    sa.select(col(Weld.key)),
    {
        Weld: lambda _book, changes: [key for weld in versions(changes) for key in (weld.key, weld.replaces)],
        WeldNdt: own("weld"),
        Procedure: through(Weld, "procedure"),
    },
)
