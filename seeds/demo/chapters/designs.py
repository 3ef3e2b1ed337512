"""Proving a design: a ferry's series with its sixth craft due, a swamp test, a workboat's speeds and a conversion."""

from typing import Any

from qms.core.roles import Role
from qms.register.materials import Lot
from qms.register.types import HullType, Mould
from qms.storage.kinds import Record, kind_of
from qms.storage.values import Flag
from qms.subjects.changes.records import ChangeItem, DesignChange
from qms.subjects.designs.records import LightweightSurvey, MarkingCheck, SeaTrial, StabilityTest, SwampTest, TankTest
from qms.subjects.moulding.records import Moulding, Recipe
from seeds.demo.chapters.instruments import SCALE
from seeds.demo.grades import PE_LOT
from seeds.demo.story import BEGINNING, Story

_BUILT, _TRIED, _CONVERTED = 64, 57, 22
_SURVEYOR = "Surveyor S-1"
_LIGHTWEIGHTS = ("612", "616.5", "607", "621", "610.5")
_MOULDED = {"temp_oven_c": 290, "sintering_min": 52, "after_sintering_min": 11, "moulding_min": 63, "cooling_min": 75}
_SHARED = {"process": "rotomoulded", "material": "MDPE", "engine": "outboard", "tank_seams": "no"}
_FERRY = {
    **{"type": "F650", "name": "Ferry 6.5", "standards": "bki; irs", "length_m": "6.5", "beam_m": "2.2"},
    **{"depth_m": "0.95", "speed_kn": 15, "persons": 8, "service": "IV", "wave_m": "0.5", "engine_kw": 44},
    **{"spacing_m": "0.35", "bottom_mm": "11.0", "side_mm": "9.0", "air_tanks": 0},
    **{"foam": "yes", "foam_absorption_pct": "3.1", "foam_days": 8},
}
_SKIFF = {
    **{"type": "S420", "name": "Rescue skiff 4.2", "standards": "bki", "length_m": "4.2", "beam_m": "1.8"},
    **{"speed_kn": 24, "persons": 4, "service": "III", "wave_m": 2, "engine_kw": 22, "spacing_m": "0.28"},
    **{"bottom_mm": "10.0", "side_mm": "7.5", "air_tanks": 2, "foam": "no", "duty": "heavy", "safety_factor": 3},
    **{"min_thickness_mm": "6.0", "displacement_kg": 720, "chine_beam_m": "1.5", "deadrise_deg": 20, "load_factor": 6},
}
_STABILITY = {
    **{"standard": "irs", "persons": 8, "place": "Yard quay", "region": "Sheltered waters", "seats": 8},
    **{"buoyancy_material": "PU foam in the double hull, plan F650-07", "ballast": "None", "fuel_kg": 36},
    **{"equipment": "Outboard, battery, anchor, lifejackets", "equipment_kg": 215, "persons_kg": 600},
    **{"aft_port_mm": 410, "mid_port_mm": 485, "fore_port_mm": 620, "device": "pendulum", "pendulum_mm": 1000},
    **{"aft_starboard_mm": 405, "mid_starboard_mm": 490, "fore_starboard_mm": 622},
    **{"light_heel_kg": 160, "light_arm_m": "1.1", "light_deflection_mm": 108},
    **{"loaded_heel_kg": 600, "loaded_arm_m": "0.55", "loaded_deflection_mm": 157},
    **{"gm_weight_kg": 100, "gm_arm_m": "0.9", "gm_heel_deg": "2.4", "flooded_load_kg": 250, "flooded_heel_kg": 50},
    **{"restrictions": "Daylight, in sheltered waters", "side_deck": None},
}
_SWAMP = {
    **{"weights": "steel", "place": "Yard quay", "stores_kg": 40, "stores_swamp_kg": 10, "engine_swamp_kg": 107},
    **{"battery_swamp_kg": 12, "stability_kg": 28, "one_person_kg": 87, "load_kg": 140, "gunwale_dry_pct": 85},
    **{"fore_port_deg": 19, "fore_starboard_deg": 20, "aft_port_deg": 27, "aft_starboard_deg": 26},
}


def tell(story: Story) -> None:
    _set_up(story)
    for number, lightweight in enumerate(_LIGHTWEIGHTS, start=1):
        hull = _hull(story, "M5", number, 410)
        shared = {"hull": hull, "lightweight_kg": lightweight, "surveyor": _SURVEYOR, "certificate": f"OC-650-{number}"}
        if number == 1:
            _sound(story, StabilityTest, **shared, **_STABILITY)
        else:
            _sound(story, LightweightSurvey, **shared, place="Yard quay")
    skiff = _hull(story, "M7", 1, 190)
    _sound(story, SwampTest, hull=skiff, surveyor=_SURVEYOR, **_SWAMP)
    for tank, drop in (("bow", "0.10"), ("stern", "0.15")):
        _sound(story, TankTest, hull=skiff, tank=tank, start_kpa="1.30", drop_kpa=drop, duration_s=30)
    _conversion(story)


def _set_up(story: Story) -> None:
    for design, mould, powder in ((_FERRY, "M5", 410), (_SKIFF, "M7", 190)):
        code = design["type"]
        story.enter(BEGINNING, Role.QA, HullType, **_SHARED, **design)
        story.enter(BEGINNING, Role.QA, Mould, mould=mould, type=code, hulls_since_cutup=0)
        recipe = {"recipe": f"{code}-A", "type": code, "valid_from": story.day(BEGINNING), "powder_kg": powder}
        story.enter(BEGINNING, Role.QA, Recipe, **recipe, **_MOULDED)
    delivery = {"supplier": "Supplier A", "supplier_lot": "2650", "received_on": story.day(_BUILT + 8)}
    figures = {"quantity_kg": 3000, "density_g_cm3": "0.937", "melt_index_g10min": "3.2", "pigment_pct": "2.0"}
    papers = {"certificate": "COA-765", "regenerated": "no", "sample_kept": "yes", "sample_location": "Sample shelf F"}
    story.enter(_BUILT, Role.QA, Lot, lot="P-F650", material="PE-R38", **delivery, **figures, **papers, **PE_LOT)


def _hull(story: Story, mould: str, number: int, powder_kg: int) -> str:
    hull, sound = f"{mould}-{number:04}", {"surface_ok": "yes", "joints_tight": "yes"}
    charge = {"lot": "P-F650", "powder_kg": powder_kg + number % 3, "operator": "OP-2"}
    when = story.time(_BUILT + 6 - number, 13)
    story.enter(
        _BUILT,
        Role.BUILDER,
        Moulding,
        hull=hull,
        mould=mould,
        moulded_at=when,
        **charge,
        **_MOULDED,
        **sound,
        instruments=[SCALE],
    )
    _sound(story, SeaTrial, hull=hull, plan="TP-3", place="Yard roads", duration_min=45)
    _sound(story, MarkingCheck, hull=hull, **{"duty_papers" if mould == "M5" else "signboard": None})
    return hull


def _sound(story: Story, model: type[Record], **cells: Any) -> None:
    """A record of the trials, with yes to every question that `cells` does not answer."""
    kind = kind_of(model)
    answers = {name: "yes" for name, spec in kind.specs.items() if isinstance(spec.value, Flag)}
    if any("scale" in spec.measured_with for spec in kind.measured):
        cells["instruments"] = [SCALE]
    story.enter(_TRIED, Role.BUILDER, model, **answers | {kind.when: story.day(_TRIED)} | cells)


def _conversion(story: Story) -> None:
    """Two fittings on one ferry. Each is under 2 % alone, and together they call for an inclining test.

    Both are on record before the ferry's sisters are signed for, so it stays in the yard.
    """
    shared = {"type": "F650", "hull": "M5-0002", "lightship_kg": "616.5", "approved_on": story.day(36)}
    shared |= {"raised_on": story.day(50), "reported_on": story.day(50), "alters": "equipment"}
    winch = {"title": "Anchor winch fitted", "added_kg": 7, "removed_kg": 0, "work_from": story.day(30)}
    canopy = {"title": "Canopy over the seats", "alters": "superstructure", "added_kg": 9, "removed_kg": 2}
    canopy |= {"work_from": story.day(_CONVERTED), "completion_on": story.day(-45)}
    canopy |= {"inclining_planned_on": story.day(-40)}
    story.enter(_CONVERTED, Role.QA, DesignChange, change="CH-0001", approval="APP-2211", **shared | winch)
    story.enter(_CONVERTED, Role.QA, DesignChange, change="CH-0002", approval="APP-2212", **shared | canopy)
    closed = {
        "CH-0001": ("arrangement", "foundations", "preliminary", "dispensation"),
        "CH-0002": ("arrangement", "structure", "safety"),
    }
    for change, items in closed.items():
        for number, item in enumerate(items, start=1):
            cells = {"change": change, "item": item, "reference": f"F650-C{change[-1]}{number}"}
            story.enter(_CONVERTED, Role.QA, ChangeItem, **cells, done_on=story.day(50))
