"""A short series of laminated hulls: a test for a run, a weak laminate and its retest, a hull still curing."""

import random
from datetime import timedelta
from typing import Any

from qms.core.roles import Role
from qms.register.hulls import Hull
from qms.register.materials import Lot, Material
from qms.register.types import HullType, Mould
from qms.subjects.laminating.records import ClimateReading, Layup, Specimen
from seeds.demo.chapters.instruments import SCALE
from seeds.demo.story import BEGINNING, Story, entry_day, near

WORKSHOP, WEAK_HULL = "GRP shop", "G1-0005"
_LAID_UP = {1: 27, 2: 26, 3: 25, 4: 24, 5: 23, 6: 1}
"""How many days ago each hull was laid up."""
_DELIVERED = 36
_MIXING = {"hardener_min_pct": "1.0", "hardener_max_pct": "2.5", "acid_value_mg_g": 20, "water_absorption_mg": 58}
_GRADES: dict[str, dict[str, Any]] = {
    "UP-410": {"kind": "resin", "viscosity_mpa_s": 450, "monomer_pct": 42, "elongation_pct": "2.1", **_MIXING}
    | {"tensile_strength_mpa": 62, "flexural_strength_mpa": 105, "tensile_modulus_mpa": 3700},
    "GC-20": {"kind": "gelcoat", "viscosity_mpa_s": 7000, "monomer_pct": 35, "elongation_pct": "3.6", **_MIXING},
    "CSM-450": {"kind": "glass-mat-powder", "weight_g_m2": 450, "e_glass": "yes"}
    | {"ignition_loss_pct": "3.5", "ignition_tolerance_pct": "1.0"},
}
_CURED = {"acid_value_mg_g": "20.6", "gel_time_min": 24}
_LOTS: dict[str, dict[str, Any]] = {
    "UP-0001": {"material": "UP-410", "quantity_kg": 900, "viscosity_mpa_s": 470, "monomer_pct": "41.4", "barcol": 45}
    | _CURED,
    "GC-0001": {
        "material": "GC-20",
        "quantity_kg": 100,
        "viscosity_mpa_s": 6650,
        "monomer_pct": "35.8",
        "barcol": 39,
        "hides_fully": "yes",
    }
    | _CURED,
    "GL-0001": {
        "material": "CSM-450",
        "quantity_kg": 500,
        "weight_g_m2": 461,
        "moisture_pct": "0.08",
        "ignition_loss_pct": "3.8",
    },
}
_SOUND = {
    "tensile_strength_mpa": (108, 4, 1),
    "tensile_modulus_mpa": (8100, 250, 0),
    "flexural_strength_mpa": (158, 7, 1),
    "flexural_modulus_mpa": (7750, 220, 0),
    "glass_content_pct": (32.5, 0.6, 1),
}


def tell(story: Story) -> None:
    dice = random.Random(3)
    size = {"length_m": "4.8", "beam_m": "1.9", "speed_kn": 25, "persons": 5, "bottom_mm": "5.9", "side_mm": "4.4"}
    story.enter(BEGINNING, Role.QA, HullType, type="G480", name="Open 4.8", process="laminated", material="GRP", **size)
    story.enter(BEGINNING, Role.QA, Mould, mould="G1", type="G480")
    _deliveries(story)
    for number, days_ago in _LAID_UP.items():
        _layup(story, dice, f"G1-{number:04}", days_ago)
    for days_ago in (*range(27, 19, -1), 1):
        for hour in range(0, 17 if days_ago == 1 else 24, 4):
            warmth = (12 - abs(hour - 14)) / 5
            air = {"temperature_c": near(dice, 23 + warmth, 0.2), "humidity_pct": near(dice, 66 - 3 * warmth, 1.5, 0)}
            at, entered = story.time(days_ago, hour), entry_day(days_ago if hour < 18 else days_ago - 1)
            story.enter(entered, Role.BUILDER, ClimateReading, workshop=WORKSHOP, read_at=at, **air)
    run = {"stands_for": "run", "run_from": "G1-0001", "run_to": "G1-0004"}
    _test(story, dice, "G1-0001", 15, _SOUND, test="LAB-2210", **run)
    _test(story, dice, WEAK_HULL, 15, _SOUND | {"flexural_strength_mpa": (116, 5, 1)}, test="LAB-2211")
    _test(story, dice, WEAK_HULL, 8, {"flexural_strength_mpa": (131, 3, 1)}, test="LAB-2246")


def _deliveries(story: Story) -> None:
    approval = {"approved_from": story.day(700), "approved_until": story.day(-1100)}
    for material, cells in _GRADES.items():
        maker = "Glass maker A" if "e_glass" in cells else "Resin maker A"
        story.enter(BEGINNING, Role.QA, Material, material=material, manufacturer=maker, **approval, **cells)
    for number, (lot, cells) in enumerate(_LOTS.items()):
        papers = {"supplier": "Supplier D", "supplier_lot": str(5510 + number), "certificate": f"COA-{910 + number}"}
        days = {"received_on": story.day(_DELIVERED), "use_by": story.day(-85) if "barcol" in cells else None}
        story.enter(_DELIVERED, Role.QA, Lot, lot=lot, **papers, **days, **cells)


def _layup(story: Story, dice: random.Random, hull: str, days_ago: int) -> None:
    day, gelcoat_at = entry_day(days_ago), story.time(days_ago, 7, 30)
    story.enter(day, Role.BUILDER, Hull, hull=hull, type="G480", mould="G1", built_on=story.day(days_ago))
    story.enter(
        day,
        Role.BUILDER,
        Layup,
        hull=hull,
        method="hand",
        instruments=[SCALE],
        workshop=WORKSHOP,
        laminator=f"LAM-{dice.randint(1, 2)}",
        supervisor="SUP-1",
        gelcoat_at=gelcoat_at,
        gelcoat_lot="GC-0001",
        gelcoat_kg=near(dice, 8.5, 0.2),
        gelcoat_hardener_pct="1.8",
        gelcoat_min_mm=near(dice, 0.36, 0.015, 2),
        gelcoat_max_mm=near(dice, 0.45, 0.015, 2),
        conditioned_from=gelcoat_at - timedelta(days=3),
        glass_lot="GL-0001",
        glass_kg=near(dice, 44, 0.5),
        overlap_mm=dice.choice((55, 60, 65)),
        started_at=story.time(days_ago, 10),
        resin_lot="UP-0001",
        resin_kg=near(dice, 91, 1.5),
        hardener_pct="1.5",
        finished_at=story.time(days_ago, 15, 30),
        schedule_followed="yes",
        laminate_sound="yes",
    )


def _test(story: Story, dice: random.Random, hull: str, days_ago: int, means: dict[str, Any], **cells: str) -> None:
    shared = {"hull": hull, "tested_on": story.day(days_ago), "laboratory": "Laboratory A", **cells}
    for name, spread in means.items():
        for specimen in range(1, 4 if name == "glass_content_pct" else 6):
            story.enter(
                days_ago, Role.QA, Specimen, **shared, property=name, specimen=specimen, value=near(dice, *spread)
            )
