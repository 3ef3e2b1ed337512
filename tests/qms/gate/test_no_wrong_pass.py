"""Two properties, tried on every field of every kind that is declared.

A sound yard is spoilt one value at a time. A new kind needs no entry here: a row is made for it from its declaration.
Each run tries a seeded few of each kind's fields. HULLBOOK_EVERY_FIELD=1 tries them all.
"""

import os
import random
import shutil
from contextlib import contextmanager, suppress
from datetime import timedelta
from itertools import islice

import pytest

from qms.admin.yards import open_yard
from qms.core.errors import HullbookError
from qms.core.roles import Role
from qms.gate import decisions as disposing
from qms.gate import reviews
from qms.gate.cases import case_of
from qms.gate.coverage import records_behind
from qms.gate.decisions import Ruling
from qms.gate.evidence import findings_of
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.releases import Recall
from qms.storage import database
from qms.storage.attachments import attach
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_named, kinds
from qms.storage.references import model_behind
from qms.storage.row_changes import Draft
from qms.storage.values import Choice, Day, Flag, Many, Moment, Number
from qms.storage.write import WriteTransaction
from qms.subjects.welding.services import sign_welds
from tests.support import laminated, welding
from tests.support.cast import ADMIN, BUILDER, MOULDING, NOW, QA, Bench, Clock, cutup
from tests.support.deciding import release
from tests.support.designs import SEA_TRIAL, SKIFF, SWAMP, build, yes_to_all

FIELDS_TRIED = None if os.environ.get("HULLBOOK_EVERY_FIELD") else 2
WRITTEN = [kind for kind in kinds().values() if kind.writers & {Role.BUILDER, Role.ADMIN}]
MEASURED = [kind for kind in WRITTEN if kind.when and not kind.sets_limits]
SCALE = {"instruments": "SC"}


@pytest.fixture(scope="session")
def sound_folder(set_up_folder, tmp_path_factory):
    """Hulls of each process, released and ready, that rest on one of nearly everything."""
    folder = shutil.copytree(set_up_folder, tmp_path_factory.mktemp("sound") / "data")
    bench = welding.set_up(Bench(open_yard(folder, clock=Clock()), folder))
    bench.enter("instruments", instrument="SC", kind="scale")
    bench.enter("calibrations", instrument="SC", calibrated_on="2026-01-01", valid_until="2027-01-01", found_ok="yes")
    laminated.laminate(bench, laminate_tests=laminated.specimens(stands_for="type"))
    build(bench, SKIFF | {"scheme": "3B"}, 3).enter("sea-trials", *(SEA_TRIAL | {"hull": f"D-{n}"} for n in (1, 2, 3)))
    bench.enter("swamp-tests", SWAMP | {"hull": "D-1"})
    valid = {"issued_on": "2025-01-01", "valid_until": "2028-01-01"}
    bench.enter("certificates", valid | {"certificate": "A", "kind": "type-approval", "types": "D"})
    bench.enter("certificates", valid | {"certificate": "B", "kind": "quality-system"})
    for number in ("A-CUT", "M-OUT", "M-IN"):
        bench.mould(number, moulded_at="2026-03-05 08:00" if number == "A-CUT" else "2026-03-04 08:00", **SCALE)
    bench.enter("cutups", *cutup("A-CUT"))
    for number in ("H1", "H2"):
        welding.weld(bench, f"{number}-1", hull=number)
        welding.sign(bench, number)
    pulled = {"procedure": "E1", "tested_on": "2026-04-01", "strength_mpa": 23, "parent_strength_mpa": 24}
    bench.enter("weld-tests", pulled | {"test": "T1", "specimen": "1"})
    release(bench, "M-OUT", "D-3", "H2")
    bench.yard.close()
    return folder


@pytest.fixture
def connection(new_bench, sound_folder):
    with database.exclusive(new_bench(sound_folder).yard.engine) as held:
        yield held


@contextmanager
def undone(connection):
    with connection.begin_nested() as savepoint:
        yield
        savepoint.rollback()


def write(connection, actor, work):
    """One write, as its own transaction would be. `None` if it was refused."""
    with suppress(HullbookError), connection.begin_nested():
        tx = WriteTransaction(connection, NOW, actor)
        work(tx)
        reviews.finish_write(tx)
        if actor is QA and tx.reviews:
            reviews.accept(tx, set(tx.reviews))
        return tx
    return None


def a_row(connection, kind):
    tx = WriteTransaction(connection, NOW, QA)
    if not tx.find(kind.model, limit=1):
        cells = {name: any_value(tx, kind.specs[name]) for name in kind.required}
        write(connection, QA, lambda tx: tx.enter([Draft(kind, cells)]))
    return next(iter(tx.find(kind.model, order_by=[kind.table.c.key], limit=1)), None)


def any_value(tx, spec):
    value = getattr(spec.value, "item", spec.value)
    if spec.refers:
        return next((row.key for row in tx.find(model_behind(spec.refers), limit=1)), None)
    if isinstance(value, Choice):
        return next(iter(value.options))
    return "2026-12-01" if isinstance(value, Day | Moment) else "1"


def other_values(tx, spec, value):
    """Values that may spoil the record. `None` erases."""
    held = spec.value.item if isinstance(spec.value, Many) else spec.value
    if spec.refers:
        others = [row.key for row in tx.find(model_behind(spec.refers)) if row.key != value][:2]
    elif isinstance(held, Choice):
        others = [option for option in held.options if option != value][:2]
    elif isinstance(held, Flag):
        others = [not value]
    elif isinstance(held, Number):
        others = [(value or 100) * 3, (value or 1) // 3]
    elif isinstance(held, Day | Moment):
        start = value or (NOW.date() if isinstance(held, Day) else NOW) - timedelta(days=300)
        others = [start + timedelta(days=days) for days in (-700, 200)]
    else:
        others = ["Other"]
    return others + ([] if value is None else [None])


def setting(kind, row, column, value):
    keys = {name: getattr(row, name) for name in kind.keys}
    draft = Draft(kind, keys | {column: value}, reason="Checked", erase=[column] if value is None else ())
    return lambda tx: tx.enter([draft])


def spoilings(connection, kind, row):
    """Each column in turn, while a QA manager has set it to a value that gives a finding."""
    flat = kind.flatten(row)
    columns = sorted({*flat, *(name for name, spec in kind.specs.items() if not spec.family)} - {*kind.keys})
    random.Random(kind.name).shuffle(columns)
    for column in columns:
        for value in other_values(WriteTransaction(connection, NOW, QA), kind.spec_for(column), flat.get(column)):
            with undone(connection):
                tx = write(connection, QA, setting(kind, row, column, value))
                spoilt = tx and any(change.after != "pass" for change in tx.verdict_changes)
                if spoilt:
                    yield column, value
            if spoilt:
                break


def log_later_hulls(tx):
    day = "2026-03-02"
    rows = {
        "mouldings": [MOULDING | SCALE | {"hull": "M-NEW"}, MOULDING | {"hull": "D-NEW", "mould": "MD"}],
        "hulls": [laminated.hull("L-NEW"), {"hull": "W-NEW", "type": "W700", "built_on": day}],
        "layups": [laminated.LAYUP | {"hull": "L-NEW"}],
        "welds": [welding.WELD | {"weld": "W-NEW-1", "hull": "W-NEW"}],
        "weld-ndt": [welding.NDT | {"weld": "W-NEW-1"}],
        "sea-trials": [SEA_TRIAL | {"hull": "D-NEW"}],
        "marking-checks": [yes_to_all("marking-checks") | {"hull": "D-NEW"}],
    }
    tx.enter(Draft(kind_named(name), cells) for name, each in rows.items() for cells in each)
    sign_welds(tx, "W-NEW", ["W-NEW-1"], True)


def outlook(connection):
    """The hulls that may leave and the recall list, once a further hull of each type is logged."""
    with undone(connection):
        write(connection, BUILDER, log_later_hulls)
        tx = WriteTransaction(connection, NOW, QA)
        return {row.key for row in tx.find(HullState) if row.status == "ready"}, {row.key for row in tx.find(Recall)}


def test_the_sound_yard_is_sound_and_can_be_spoilt(connection):
    ready = {"M-IN", "M-NEW", "D-1", "D-2", "D-NEW", "H1", "W-NEW", "L1", "L-NEW"}
    assert outlook(connection) == (ready, set())
    lots = kind_named("lots")
    assert len(list(spoilings(connection, lots, a_row(connection, lots)))) >= 4


@pytest.mark.parametrize("kind", WRITTEN, ids=lambda kind: kind.name)
def test_nobody_but_a_qa_manager_frees_another_hull_by_changing_or_erasing_a_value(connection, kind):
    row, actor = a_row(connection, kind), BUILDER if BUILDER.may(kind.writers) else ADMIN
    freed = {}
    for column, bad in islice(spoilings(connection, kind, row) if row else (), FIELDS_TRIED):
        # Filling a blank is late evidence, and may well free a hull.
        if bad is not None:
            ready, on_recall = outlook(connection)
            write(connection, actor, setting(kind, row, column, kind.flatten(row).get(column)))
            ready_now, on_recall_now = outlook(connection)
            own = {getattr(row, "hull", None) or getattr(row, "weld", "").removesuffix("-1")}
            freed[column] = ((ready_now - ready) | (on_recall - on_recall_now)) - own
    assert {column: hulls for column, hulls in freed.items() if hulls} == {}


def concede_everything(tx):
    letter = attach(tx, "letter.pdf", b"Agreed")
    for row in tx.find(Nonconformity):
        if hulls := list(case_of(tx, row.key).held):
            terms = {"concession": "C-1", "concession_file": letter, "gaps_accepted": True}
            disposing.dispose(tx, row.key, Ruling("use-as-is", "Seen", hulls, **terms))


def twin_of(kind, row):
    """The same values under another key, where the kind allows one."""
    cells = kind.flatten(row)
    for name in reversed(kind.keys):
        spec = kind.specs[name]
        if isinstance(spec.value, Day | Moment):
            return cells | {name: cells[name] + timedelta(days=1 if isinstance(spec.value, Day) else 0.01)}
        if spec.value.widget == "text" and not spec.refers:
            return cells | {name: f"{cells[name]}-again"}
    return None


@pytest.mark.parametrize("kind", MEASURED, ids=lambda kind: kind.name)
def test_a_failing_record_that_is_added_after_a_decision_holds_every_hull_that_it_reaches(connection, kind):
    row, free = a_row(connection, kind), {}
    for column, _bad in islice(spoilings(connection, kind, row) if row else (), FIELDS_TRIED):
        tx = write(connection, QA, concede_everything)
        cells = twin_of(kind, tx.get_or_raise(kind.model, row.key))
        if cells and (tx := write(connection, QA, lambda tx, cells=cells: tx.enter([Draft(kind, cells)]))):
            added, states = (kind.name, kind.key_of(cells)), {state.key: state.status for state in tx.find(HullState)}
            failures = [each for each in tx.find(Finding) if each.verdict == "fail" and added in records_behind(each)]
            reached = {hull for hull, found in findings_of(tx, states).items() if any(f in failures for f in found)}
            free[column] = {hull for hull in reached if states[hull] not in ("held", "scrapped")}
    assert {column: hulls for column, hulls in free.items() if hulls} == {}
