"""The fixed cast of the tests: people, a clock, good records, and short ways to enter and read them."""

from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

import pytest

from qms.admin.verify import faults
from qms.core.roles import Actor, Role
from qms.gate import reviews
from qms.gate.judging import message_of
from qms.gate.records.nonconformities import Nonconformity
from qms.gate.records.reviews import Review
from qms.gate.review_reach import waiting_reviews
from qms.ledger.entries import Entry
from qms.register.clock import confirm_clock
from qms.storage.derived import Finding, HullState
from qms.storage.kinds import kind_named
from qms.storage.row_changes import Draft

NOW = datetime(2026, 12, 15, 10, 0, tzinfo=UTC)
BUILDER, QA, AUDITOR, ADMIN = (Actor(f"Test {role}", frozenset({role})) for role in Role)
QA_TOKEN = Actor("Test token", QA.roles)
DATA = Path(__file__).parents[1] / "data"
SHARED = Path(__file__).parents[3] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared test data is not beside the project")

TYPE = {
    "type": "R360",
    "process": "rotomoulded",
    "material": "MDPE",
    "length_m": "3.6",
    "bottom_mm": "7.0",
    "side_mm": "6.0",
}
MOULD = {"mould": "M1", "type": "R360"}
TARGETS = {
    "powder_kg": "100",
    "temp_oven_c": "280",
    "temp_bow_c": "251.1",
    "sintering_min": "31.2",
    "after_sintering_min": "7.3",
    "moulding_min": "38.5",
    "cooling_min": "45",
}
RECIPE = {"recipe": "R360-A", "type": "R360", "valid_from": "2025-01-01", **TARGETS}
# Good approval data for any polyethylene, in any form.
PE_GRADE = {
    "approved_for": "rotomoulding; welding",
    "yield_20c_mpa": "19",
    "yield_65c_mpa": "9",
    "tensile_strength_mpa": "26",
    "tensile_modulus_mpa": "700",
    "creep_pct": "1.6",
    "impact_j_mm": "22",
    "notch_tough": "yes",
    "brittle_below_c": "-40",
    "shear_modulus_20c_mpa": "300",
    "shear_modulus_65c_mpa": "240",
    "aged_impact_j_cm2": "3",
    "aged_tough": "yes",
}
MATERIAL = {
    "material": "PE",
    "kind": "pe-powder",
    "polymer": "MDPE",
    "melt_index_g10min": "2.2",
    "approved_from": "2023-01-01",
    "approved_until": "2027-12-31",
    **PE_GRADE,
}
LOT = {
    "lot": "P1",
    "material": "PE",
    "received_on": "2026-01-02",
    "quantity_kg": "5000",
    "certificate": "COA-1",
    "density_g_cm3": "0.938",
    "melt_index_g10min": "2.2",
    "pigment_pct": "2",
    "oxygen_index_pct": "17.5",
    "regenerated": "no",
    "sample_kept": "yes",
}
MOULDING = {
    "mould": "M1",
    "moulded_at": "2026-03-04 08:00",
    "lot": "P1",
    **TARGETS,
    "surface_ok": "yes",
    "joints_tight": "yes",
}


def cutup(hull, bottom="7.5", side="6.5", points=20):
    return [
        {"hull": hull, "measured_on": "2026-12-01", "zone": zone, "point": point, "thickness_mm": thickness}
        for zone, thickness in (("bottom", bottom), ("side", side))
        for point in range(1, points + 1)
    ]


class Clock:
    def __init__(self, now=NOW):
        self.now = now

    def __call__(self):
        return self.now


class Bench:
    def __init__(self, yard, folder):
        self.yard, self.folder = yard, folder

    def set_up(self):
        good = {"types": TYPE, "moulds": MOULD, "recipes": RECIPE, "materials": MATERIAL, "lots": LOT}
        with self.yard.write(QA) as tx:
            tx.enter(Draft(kind_named(name), cells) for name, cells in good.items())
        return self

    def enter(self, kind_name, /, *rows, by=QA, reason="", **cells):
        with self.write(by) as tx:
            return tx.enter(Draft(kind_named(kind_name), row, reason=reason) for row in rows or [cells])

    @contextmanager
    def write(self, by=QA):
        """`QA` sits at a page, and accepts there any correction of their own that needs a review."""
        with self.yard.write(by) as tx:
            yield tx
            if by is QA and tx.refusal is None:
                reviews.finish_write(tx)
                if tx.reviews:
                    reviews.accept(tx, set(tx.reviews))

    def turn_back_to(self, moment):
        """Lets a test work in the past. An administrator confirms the clock, as after one that had run ahead."""
        self.yard.clock.now = moment
        with self.yard.write(ADMIN) as tx:
            confirm_clock(tx, "It ran ahead")

    def waiting(self):
        """The records whose correction waits for review."""
        return {review.record for review in self.all(Review) if review.outcome is None}

    def accept(self):
        with self.yard.write(QA) as tx:
            reviews.accept(tx, [review.key for review in waiting_reviews(tx)])

    def mould(self, hull, /, by=BUILDER, **changes):
        """Logs a hull that is good but for `changes`."""
        return self.enter("mouldings", MOULDING | {"hull": hull} | changes, by=by)

    def void(self, kind_name, *keys, reason="Entered by mistake", by=QA):
        with self.write(by) as tx:
            tx.void(kind_named(kind_name).model, keys, reason)

    def get(self, kind_name, key):
        with self.yard.read() as tx:
            return tx.get(kind_named(kind_name).model, key)

    def all(self, model):
        with self.yard.read() as tx:
            return tx.find(model)

    def findings(self, subject):
        return {row.rule: row.verdict for row in self.all(Finding) if row.subject == subject}

    def message(self, subject, rule):
        return next(message_of(row).english for row in self.all(Finding) if (row.subject, row.rule) == (subject, rule))

    def status(self, hull):
        with self.yard.read() as tx:
            return tx.get_or_raise(HullState, hull).status

    def held(self):
        return {state.key for state in self.all(HullState) if state.status == "held"}

    def nonconformities(self):
        return self.all(Nonconformity)

    def ledger_length(self):
        with self.yard.read() as tx:
            return tx.count(Entry)

    def faults(self):
        with self.yard.read() as tx:
            return list(faults(tx))
