"""Short ways for a QA manager to decide, inspect, close and release in tests."""

from qms.gate import decisions, nonconformities
from qms.gate import release as releasing
from qms.gate.cases import case_of
from qms.gate.decisions import Ruling
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.releases import Recall
from qms.storage.attachments import attach
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft
from tests.support.cast import QA


def act(bench, use_case, *arguments, by=QA, **options):
    with bench.yard.write(by) as tx:
        return use_case(tx, *arguments, **options)


def open_numbers(bench):
    return sorted(row.key for row in bench.all(Nonconformity) if row.closed_at is None)


def decide(bench, action, *hulls, number=None, by=QA, **terms):
    """Decides on a nonconformity, by default the latest open one."""
    return act(
        bench, decisions.dispose, number or open_numbers(bench)[-1], Ruling(action, "Grounds", hulls, **terms), by=by
    )


def concede(bench, *hulls, **terms):
    letter = act(bench, attach, "concession.pdf", b"The society agrees.")
    return decide(bench, "use-as-is", *hulls, **{"concession": "CON-1", "concession_file": letter, **terms})


def inspect(bench, hull, passed, by=QA, **cells):
    cells = {"inspected_on": "2026-12-15", "passed": passed, "found": "Looked at all of it", **cells}
    return act(bench, decisions.reinspect, open_numbers(bench)[-1], hull, cells, by=by)


def finish(bench, number=None):
    """Gives the cause and closes."""
    number = number or open_numbers(bench)[-1]
    act(bench, nonconformities.record_cause, number, "A one-off", "It cannot recur")
    act(bench, nonconformities.close, [number])


def release(bench, *hulls, customer="Customer 1", **options):
    act(bench, releasing.release, hulls, customer, **options)


def correct(bench, hull, by=QA, **cells):
    bench.enter("mouldings", hull=hull, reason="Checked again", by=by, **cells)


def spoil_lot(bench, lot="P1", density="0.949"):
    bench.enter("lots", lot=lot, density_g_cm3=density, reason="Laboratory result")


def erase(bench, kind_name, *columns, **key):
    with bench.write(QA) as tx:
        tx.enter([Draft(kind_named(kind_name), key, reason="Not so", erase=columns)])


def recalled(bench):
    return {row.key for row in bench.all(Recall)}


def stage(bench, number="NC-0001"):
    with bench.yard.read() as tx:
        return case_of(tx, number).stage
