"""A dinghy under scheme 3A: two lots refused within five tighten inspection, and the next lot is partly inspected."""

import random
from functools import partial
from typing import Any

from qms.core.roles import Role
from qms.gate.nonconformities import close, record_cause
from qms.gate.recompute import recompute
from qms.gate.records.nonconformities import Nonconformity
from qms.register.materials import Lot
from qms.register.types import HullType, Mould
from qms.storage.write import WriteTransaction
from qms.subjects.inspection.progress import progress_of
from qms.subjects.inspection.records import InspectionScheme
from qms.subjects.inspection.services import examine, form_of_hulls, free, tick_sample
from qms.subjects.moulding.records import Moulding, Recipe
from seeds.demo.chapters.instruments import SCALE
from seeds.demo.grades import PE_LOT
from seeds.demo.story import BEGINNING, Story, near

TYPE, MOULD, POWDER = "D240", "M4", "P-D240"
_TARGETS = {"powder_kg": 46.0, "temp_oven_c": 275, "temp_bow_c": 248.0, "sintering_min": 22.0}
_TARGETS |= {"after_sintering_min": 5.5, "moulding_min": 27.5, "cooling_min": 34}
_LOTS = {29: 4, 22: 3, 15: 3, 1: 22}
"""How many days ago each lot was formed, and its size."""
_FLAWS = {"M4-0006": "Sharp flash along the gunwale.", "M4-0009": "Flash left inside the drain boss."}
_ITEM = "Section 4: manufacture"


def tell(story: Story) -> None:
    _design(story)
    dice, made = random.Random(4), 0
    for days_ago, size in _LOTS.items():
        hulls = [f"{MOULD}-{made + place:04}" for place in range(1, size + 1)]
        made += size
        for place, hull in enumerate(hulls):
            cells: dict[str, Any] = {c: near(dice, t, 1 if c.endswith("_c") else 0.15) for c, t in _TARGETS.items()}
            cells["moulding_min"] = cells["sintering_min"] + cells["after_sintering_min"]
            cells |= {"lot": POWDER, "operator": "OP-2", "surface_ok": "yes", "joints_tight": "yes"}
            when = story.time(days_ago + 5 - place // 4, 8 + 2 * (place % 4))
            story.enter(
                days_ago, Role.BUILDER, Moulding, hull=hull, mould=MOULD, moulded_at=when, instruments=[SCALE], **cells
            )
        story.act(days_ago, Role.QA, partial(_inspect, hulls=hulls, finished=days_ago > 1))


def _design(story: Story) -> None:
    size = {"length_m": "2.4", "beam_m": "1.3", "speed_kn": 6, "persons": 2, "bottom_mm": "6.0", "side_mm": "5.2"}
    made = {"process": "rotomoulded", "material": "MDPE", "scheme": "3A"}
    story.enter(BEGINNING, Role.QA, HullType, type=TYPE, name="Dinghy 2.4", **made, **size)
    story.enter(BEGINNING, Role.QA, Mould, mould=MOULD, type=TYPE, hulls_since_cutup=0)
    story.enter(BEGINNING, Role.QA, Recipe, recipe=f"{TYPE}-A", type=TYPE, valid_from=story.day(BEGINNING), **_TARGETS)
    story.enter(BEGINNING, Role.QA, InspectionScheme, type=TYPE, switching=True)
    delivery = {"material": "PE-R38", "supplier": "Supplier A", "supplier_lot": "2511", "quantity_kg": 1600}
    certified = {"certificate": "COA-790", "density_g_cm3": "0.938", "melt_index_g10min": "3.1", "pigment_pct": "2.0"}
    kept = {"regenerated": "no", "sample_kept": "yes", "sample_location": "Sample shelf 20"}
    story.enter(36, Role.QA, Lot, lot=POWDER, received_on=story.day(40), **delivery, **certified, **kept, **PE_LOT)


def _inspect(tx: WriteTransaction, hulls: list[str], finished: bool) -> None:
    number = form_of_hulls(tx, TYPE, hulls, seed=f"demo {hulls[0]}").key
    progress = progress_of(tx, number)
    for hull, items in list(progress.to_sample.items())[: None if finished else 3]:
        results = {item: item != _ITEM or hull not in _FLAWS for item in items}
        tick_sample(tx, number, hull, results, _FLAWS.get(hull, ""))
    if not _FLAWS.keys().isdisjoint(hulls):
        recompute(tx)
        for hull in hulls:
            examine(tx, hull, dict.fromkeys(progress.plans, True))
        free(tx, number, hulls, "The flaw was put right, and every hull was examined again.")
        (opened,) = tx.where_in(Nonconformity, "cause", [f"inspections:{number}"])
        record_cause(tx, opened.key, "A trimming step was skipped.", "The trimmer was shown it again.")
        close(tx, [opened.key])
