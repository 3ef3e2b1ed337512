"""A kayak that is built to the yard's own specification, from an ordinary LLDPE, and the corrections made on it."""

import random
from typing import Any

from qms.core.roles import Role
from qms.gate import nonconformities, renaming, reviews
from qms.gate.decisions import Ruling
from qms.gate.records.dispositions import USE_AS_IS
from qms.gate.records.nonconformities import Hold
from qms.gate.review_reach import waiting_reviews
from qms.register.materials import ApprovalConfirmation, Lot, Material
from qms.register.standards import undecided_types
from qms.register.types import HullType, Mould, StandardsChange
from qms.storage.attachments import attach
from qms.storage.write import WriteTransaction
from qms.subjects.moulding.records import Moulding, Recipe
from seeds.demo.chapters.instruments import OVEN_SENSOR, SCALE
from seeds.demo.story import BEGINNING, Story, near

TYPE, MOULD, GRADE = "K290", "K1", "LL-35"
_LOTS, _WARM, _MISTYPED = ("LL-01", "LL-02"), "K1-0003", "K1-006"
_FIRST, _LATER = 43, 8


def tell(story: Story) -> None:
    dice = random.Random(290)
    _papers(story)
    for number in range(1, 9):
        _hull(story, dice, number, _FIRST if number <= 6 else _LATER)
    story.act(_FIRST, Role.QA, _accept_the_warm_hull)
    story.act(_FIRST, Role.QA, lambda tx: renaming.rename(tx, "hulls", _MISTYPED, "K1-0006", "A digit was left out"))
    story.enter(36, Role.BUILDER, Lot, "Read from the wrong line", lot=_LOTS[0], melt_index_g10min="4.6")
    story.act(36, Role.QA, lambda tx: reviews.accept(tx, [row.key for row in waiting_reviews(tx)], "As certified"))
    story.enter(1, Role.BUILDER, Lot, "The certificate says 0.936", lot=_LOTS[1], density_g_cm3="0.936")
    story.act(BEGINNING, Role.QA, _confirm_an_approval)
    story.act(1, Role.QA, _keep_the_older_types_as_they_are)


def _papers(story: Story) -> None:
    def enter(model: Any, **cells: Any) -> None:
        story.enter(_FIRST, Role.QA, model, **cells)

    size = {"length_m": "2.9", "beam_m": "0.78", "persons": 1, "bottom_mm": "4.5"}
    enter(HullType, type=TYPE, name="Kayak 2.9", process="rotomoulded", standards="own", material="LLDPE", **size)
    enter(Mould, mould=MOULD, type=TYPE, usual_instruments=[SCALE, OVEN_SENSOR])
    ranges = {"density_min_g_cm3": "0.933", "density_max_g_cm3": "0.937"}
    ranges |= {"melt_index_min_g10min": "3.8", "melt_index_max_g10min": "5.8"}
    further = {"bulk_density_g_cm3": "0.36", "dry_flow_s": 27, "escr": "> 1000 h", "vicat_c": 116}
    enter(
        Material, material=GRADE, kind="pe-powder", polymer="LLDPE", manufacturer="Powder maker B", **ranges, **further
    )
    targets = {"powder_kg": "21.0", "temp_oven_c": 288, "moulding_min": 24, "cooling_min": 28, "rotation_ratio": "4:1"}
    enter(Recipe, recipe="K290-A", type=TYPE, valid_from=story.day(_FIRST), **targets)
    for lot in _LOTS:
        certified = {"certificate": f"COA-{lot}", "density_g_cm3": "0.935", "melt_index_g10min": "4.8"}
        delivered = {"supplier": "Supplier C", "supplier_lot": "B-7731", "received_on": story.day(_FIRST)}
        enter(Lot, lot=lot, material=GRADE, quantity_kg=1000, **delivered, **certified)


def _hull(story: Story, dice: random.Random, number: int, days_ago: int) -> None:
    hull = _MISTYPED if number == 6 else f"{MOULD}-{number:04}"
    cells = {
        "lot": _LOTS[days_ago == _LATER],
        "powder_kg": near(dice, 21.1, 0.05),
        "temp_oven_c": "294.0" if hull == _WARM else near(dice, 288, 1),
        "moulding_min": near(dice, 24, 0.2),
        "cooling_min": near(dice, 28, 0.2),
        "instruments": [SCALE, OVEN_SENSOR],
    }
    when = story.time(days_ago, 7 + number)
    story.enter(days_ago, Role.BUILDER, Moulding, hull=hull, mould=MOULD, moulded_at=when, surface_ok="yes", **cells)


def _accept_the_warm_hull(tx: WriteTransaction) -> None:
    number = tx.where_in(Hold, "hull", [_WARM])[0].nonconformity
    nonconformities.decide(
        tx, number, Ruling(USE_AS_IS, "1 °C over. The inside is smooth and not discoloured.", [_WARM])
    )
    nonconformities.record_cause(tx, number, "The oven door was shut early.", "A single slip, and it was talked over.")
    nonconformities.close(tx, [number])


def _confirm_an_approval(tx: WriteTransaction) -> None:
    file = attach(tx, "approval-PE-R38.txt", b"A made-up certificate of approval for the grade PE-R38.\n")
    tx.put(
        ApprovalConfirmation,
        material="PE-R38",
        certificate_file=file,
        restricted_in_cold=False,
        restricted_in_heat=False,
    )


def _keep_the_older_types_as_they_are(tx: WriteTransaction) -> None:
    """Leave one type undecided, so that the day's work shows the question."""
    tx.put_many(StandardsChange, [{"type": key, "valid_from": tx.calendar.today} for key in undecided_types(tx)[1:]])
