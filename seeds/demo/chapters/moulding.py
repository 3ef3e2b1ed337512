"""A year of rotational moulding: a new recipe, a lot that fails late, a drifting oven, a mould near its cut-up."""

import random
from typing import Any, NamedTuple

from qms.core.roles import Role
from qms.register.materials import Lot, Material
from qms.register.types import HullType, Mould
from qms.subjects.cutups.records import CutupPoint
from qms.subjects.moulding.records import Moulding, Recipe
from seeds.demo.chapters.instruments import OVEN_SENSOR, SCALE, SPARE_SCALE, WEIGHED_ON_IT
from seeds.demo.grades import PE_LOT, pe_grade
from seeds.demo.story import BEGINNING, YARD, Story, entry_day, near

BAD_LOT, BAD_LOT_RESULT = "P-0012", 15
"""Its laboratory result, that many days ago, corrects the density on its certificate."""
_NEW_RECIPE, _DRIFT = 183, 45
_COLUMNS = (
    "powder_kg",
    "temp_oven_c",
    "temp_bow_c",
    "temp_stern_c",
    "sintering_min",
    "after_sintering_min",
    "cooling_min",
)
_SPREADS = (0.3, 1.1, 1.0, 1.0, 0.15, 0.1, 0.25)
_RECIPES = {
    "T360-A": ("T360", BEGINNING, (109.6, 280, 251.1, 248.3, 31.2, 7.3, 45)),
    "T360-B": ("T360", _NEW_RECIPE, (112.0, 284, 251.1, 249.5, 32.0, 7.3, 46)),
    "W450-A": ("W450", BEGINNING, (229.2, 290, 262.4, 259.9, 44.1, 9.2, 62)),
}
_MISHAPS: dict[str, dict[str, Any]] = {
    "M1-0031": {"powder_kg": "107.9"},
    "M1-0118": {"surface_ok": "no", "notes": "Pinholes along the keel line."},
    "M2-0040": {"sintering_min": "46.0"},
    "M2-0077": {"temp_stern_c": None, "notes": "The stern thermocouple gave no reading."},
    "M3-0052": {"cooling_min": "42.5"},
    "M1-0236": {"temp_bow_c": "256.6"},
    "M1-0239": {"temp_bow_c": "257.4"},
    "M1-0240": {"cooling_min": None, "surface_ok": None, "joints_tight": None},
}


class Run(NamedTuple):
    mould: str
    type: str
    opening: int
    hulls: int
    cut: int | None
    """The hull that was cut up."""


RUNS = [Run("M1", "T360", 60, 240, 131), Run("M2", "W450", 68, 120, None), Run("M3", "T360", 150, 90, 44)]


def moulded(run: Run, number: int) -> int:
    """How many days ago a hull was moulded."""
    return 1 + (run.hulls - number) * 363 // run.hulls


def tell(story: Story) -> None:
    dice = random.Random(1)
    _designs(story)
    _lots(story, dice)
    for hour, run in enumerate(RUNS, start=8):
        story.enter(BEGINNING, Role.QA, Mould, mould=run.mould, type=run.type, hulls_since_cutup=run.opening)
        for number in range(1, run.hulls + 1):
            _hull(story, dice, run, number, hour)
        if run.cut:
            _cutup(story, dice, f"{run.mould}-{run.cut:04}", entry_day(moulded(run, run.cut)))
    reason = "Typed 284.1 for 248.1; checked against the oven's chart"
    story.enter(entry_day(moulded(RUNS[0], 60)) - 7, Role.QA, Moulding, reason, hull="M1-0060", temp_stern_c="248.1")


def _designs(story: Story) -> None:
    shared = {"process": "rotomoulded", "material": "MDPE", "design_owner": YARD}
    tender = {"length_m": "3.6", "beam_m": "1.6", "speed_kn": 15, "persons": 4, "bottom_mm": "7.0", "side_mm": "6.0"}
    workboat = {"length_m": "4.5", "beam_m": "1.9", "speed_kn": 25, "persons": 6, "bottom_mm": "9.4", "side_mm": "8.2"}
    story.enter(BEGINNING, Role.QA, HullType, type="T360", name="Tender 3.6", **shared, **tender)
    story.enter(BEGINNING, Role.QA, HullType, type="W450", name="Workboat 4.5", **shared, **workboat)
    for recipe, (design, start, targets) in _RECIPES.items():
        cells: dict[str, Any] = dict(zip(_COLUMNS, targets, strict=True))
        cells["moulding_min"] = round(cells["sintering_min"] + cells["after_sintering_min"], 1)
        story.enter(
            start + 7 if start < BEGINNING else start,
            Role.QA,
            Recipe,
            recipe=recipe,
            type=design,
            valid_from=story.day(start),
            **cells,
        )


def _lot_number(days_ago: int) -> int:
    return 1 + (364 - days_ago) // 29


def _lots(story: Story, dice: random.Random) -> None:
    approval = {"approved_from": story.day(900), "approved_until": story.day(-925)}
    grade = {"kind": "pe-powder", "polymer": "MDPE", "manufacturer": "Powder maker A", "melt_index_g10min": "3.2"}
    story.enter(BEGINNING, Role.QA, Material, material="PE-R38", **grade, **approval, **pe_grade("MDPE"))
    for number in range(1, _lot_number(1) + 1):
        received = 368 - 29 * (number - 1)
        story.enter(
            entry_day(received),
            Role.QA,
            Lot,
            lot=f"P-{number:04}",
            material="PE-R38",
            supplier="Supplier B" if number % 4 == 0 else "Supplier A",
            supplier_lot=str(2400 + 3 * number),
            received_on=story.day(received),
            quantity_kg=6000,
            certificate=f"COA-{700 + number}",
            density_g_cm3=near(dice, 0.938, 0.002, 3),
            melt_index_g10min=near(dice, 3.15, 0.12),
            pigment_pct="2.0",
            **PE_LOT,
            regenerated="no",
            sample_kept="yes",
            sample_location=f"Sample shelf {number}",
        )
    story.enter(
        BAD_LOT_RESULT, Role.QA, Lot, "Laboratory retest of the kept sample", lot=BAD_LOT, density_g_cm3="0.949"
    )


def _hull(story: Story, dice: random.Random, run: Run, number: int, hour: int) -> None:
    days_ago, hull = moulded(run, number), f"{run.mould}-{number:04}"
    targets = [values for design, start, values in _RECIPES.values() if design == run.type and start >= days_ago][-1]
    cells: dict[str, Any] = {c: near(dice, t, s) for c, t, s in zip(_COLUMNS, targets, _SPREADS, strict=True)}
    if run.mould == "M1" and days_ago < _DRIFT:
        cells["temp_bow_c"] = near(dice, targets[2] + 4 * (1 - days_ago / _DRIFT), 0.35)
    cells |= {
        "moulding_min": cells["sintering_min"] + cells["after_sintering_min"],
        "lot": f"P-{_lot_number(days_ago):04}",
        "surface_ok": "yes",
        "joints_tight": "yes",
        "instruments": [SPARE_SCALE if hull in WEIGHED_ON_IT else SCALE, OVEN_SENSOR],
    }
    if _lot_number(days_ago + 1) not in (_lot_number(days_ago), 0):
        # The last of the old lot goes in first.
        cells |= {"lot": f"P-{_lot_number(days_ago + 1):04}", "lot_2": cells["lot"], "powder_2_kg": "40.0"}
        cells["powder_kg"] -= 40
    cells |= {"temp_stern_c": "284.1"} if hull == "M1-0060" else _MISHAPS.get(hull, {})
    when, operator = story.time(days_ago, hour, dice.randrange(60)), f"OP-{dice.randint(1, 4)}"
    story.enter(
        entry_day(days_ago),
        Role.BUILDER,
        Moulding,
        hull=hull,
        mould=run.mould,
        moulded_at=when,
        operator=operator,
        **cells,
    )


def _cutup(story: Story, dice: random.Random, hull: str, days_ago: int) -> None:
    for zone, mean in (("bottom", 7.6), ("side", 6.5)):
        for point in range(1, 21):
            cells = {"hull": hull, "measured_on": story.day(days_ago), "zone": zone, "point": point}
            story.enter(days_ago, Role.BUILDER, CutupPoint, **cells, thickness_mm=near(dice, mean, 0.35))
