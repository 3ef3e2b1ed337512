"""Tests afloat, and the checks that each craft gets before delivery."""

from datetime import date
from decimal import Decimal
from typing import Any

from qms.core.roles import STAFF
from qms.core.standards import BKI, FIN, IRS, SURVEYED, VARIANTS, tested_to
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import ALWAYS, NOT_SHARED, QUALITY, Relevance, Sharing
from qms.storage.kinds import Record, kind
from qms.subjects.calibration.records import OTHER, SCALE
from qms.subjects.designs.calculators.swamp_test import WEIGHTS


def tested_hull() -> Any:
    return f.ref(_("Hull"), "hulls", key=True, required=True)


def tested_on() -> Any:
    return f.day(_("Tested on"), key=True, required=True)


def attempt() -> Any:
    return f.whole(_("Attempt"), low=2, key=True, help=_("Only for a repeat on the same day: 2, 3 and so on."))


@kind(
    "stability-tests",
    _("Stability test"),
    _("Stability tests"),
    section=QUALITY,
    about=_("The full test of an open craft at the quay (IRS Appendix I, or FIN 2.3 to 2.5)."),
    listed=("hull", "tested_on", "standard", "persons", "lightweight_kg", "surveyor"),
    writers=STAFF,
    when="tested_on",
    applies=[(IRS, FIN)],
    relevance=Relevance(
        only=[
            ([tested_to(FIN)], "side_deck righting_deg"),
            ([tested_to(IRS)], "calm moorings_slack depth_ok seats seating_ok deck_ok drainage_ok watertight region"),
            ([tested_to(IRS)], "buoyancy_ok ballast_ok device device_ok"),
            ([tested_to(IRS)], "loaded_heel_kg loaded_arm_m loaded_deflection_mm loaded_heel_deg loaded_dry"),
        ]
    ),
    sharing=Sharing(unread="place region certificate report_file", reach=("hull",), places="standard"),
)
class StabilityTest(Record, table=True):
    __tablename__ = "stability_test"

    hull: str = tested_hull()
    tested_on: date = tested_on()
    attempt: int | None = attempt()
    standard: str = f.choice(_("Standard"), VARIANTS, required=True)
    persons: int = f.whole(_("Persons applied for"), low=1, required=True)
    place: str | None = f.code(_("Place"))
    region: str | None = f.code(_("Region or class notation"))
    surveyor: str | None = f.code(_("Witnessing surveyor"), evidence=True)
    calm: bool | None = f.flag(_("Wind calm"), group=_("Conditions"))
    moorings_slack: bool | None = f.flag(_("Moorings slack"))
    depth_ok: bool | None = f.flag(_("Water deep enough"))
    seats: int | None = f.whole(_("Seats"), group=_("Seats and arrangements"))
    seating_ok: bool | None = f.flag(_("Seating sound"))
    buoyancy_material: str | None = f.code(_("Buoyancy material, place and plan"))
    buoyancy_ok: bool | None = f.flag(_("Buoyancy as required"))
    deck_ok: bool | None = f.flag(_("Non-skid deck and handholds"))
    drainage_ok: bool | None = f.flag(_("Drains non-return, or none"))
    watertight: bool | None = f.flag(_("Weathertight and watertight"))
    ballast: str | None = f.code(_("Ballast: kind and weight"))
    ballast_ok: bool | None = f.flag(_("Ballast secured, or none"))
    lightweight_kg: Decimal | None = f.number(
        _("Lightweight with ballast"), "kg", low=1, group=_("Weight of the craft"), measured_with=SCALE
    )
    equipment: str | None = f.code(_("Equipment on board"))
    equipment_kg: Decimal | None = f.number(_("Equipment"), "kg")
    fuel_kg: Decimal | None = f.number(_("Full fuel"), "kg")
    persons_kg: Decimal | None = f.number(_("Weights in place of persons"), "kg", measured_with=SCALE)
    loads_placed: bool | None = f.flag(_("All these in place, loaded and flooded"))
    aft_port_mm: Decimal | None = f.number(_("Freeboard aft, port"), "mm", group=_("Freeboard, loaded"))
    mid_port_mm: Decimal | None = f.number(_("Freeboard amidships, port"), "mm")
    fore_port_mm: Decimal | None = f.number(_("Freeboard forward, port"), "mm")
    aft_starboard_mm: Decimal | None = f.number(_("Freeboard aft, starboard"), "mm")
    mid_starboard_mm: Decimal | None = f.number(_("Freeboard amidships, starboard"), "mm")
    fore_starboard_mm: Decimal | None = f.number(_("Freeboard forward, starboard"), "mm")
    device: str | None = f.choice(
        _("Heel measured by"), {"pendulum": _("Pendulum"), "u-tube": _("U-tube")}, group=_("Measurement of heel")
    )
    pendulum_mm: Decimal | None = f.number(_("Length of the pendulum or U-tube"), "mm", low=1)
    device_ok: bool | None = f.flag(_("Rigged as required"))
    light_heel_kg: Decimal | None = f.number(_("Heeling weight, light"), "kg", group=_("Intact stability, light"))
    light_arm_m: Decimal | None = f.number(_("Distance off centre, light"), "m")
    light_deflection_mm: Decimal | None = f.number(_("Deflection, light"), "mm")
    light_heel_deg: Decimal | None = f.number(_("Heel, light"), "°", high=180, help=_("Or give the deflection."))
    light_dry: bool | None = f.flag(_("Stayed dry, light"))
    side_deck: bool | None = f.flag(_("Boarded over a side deck"))
    loaded_heel_kg: Decimal | None = f.number(_("Heeling weight, loaded"), "kg", group=_("Intact stability, loaded"))
    loaded_arm_m: Decimal | None = f.number(_("Distance off centre, loaded"), "m")
    loaded_deflection_mm: Decimal | None = f.number(_("Deflection, loaded"), "mm")
    loaded_heel_deg: Decimal | None = f.number(_("Heel, loaded"), "°", high=180, help=_("Or give the deflection."))
    loaded_dry: bool | None = f.flag(_("Stayed dry and upright, loaded"))
    gm_weight_kg: Decimal | None = f.number(_("Heeling weight for GM"), "kg", group=_("GM (recommended)"))
    gm_arm_m: Decimal | None = f.number(_("Distance off centre for GM"), "m")
    gm_heel_deg: Decimal | None = f.number(_("Heel for GM"), "°", high=180)
    flooded_load_kg: Decimal | None = f.number(_("Added load, flooded"), "kg", group=_("Buoyancy, flooded"))
    flooded_fully: bool | None = f.flag(_("Flooded until it took no more"))
    floats_level: bool | None = f.flag(_("Floated about level"))
    flooded_heel_kg: Decimal | None = f.number(_("Heeling weight, flooded"), "kg", group=_("Stability, flooded"))
    flooded_upright: bool | None = f.flag(_("Did not capsize, wherever it was put"))
    righting_deg: Decimal | None = f.number(_("Heel from which it still rights itself"), "°", high=180)
    restrictions: str | None = f.code(_("Operational restrictions"), group=_("Signboard and comments"))
    certificate: str | None = f.code(_("Certification number"), evidence=True)
    report_file: str | None = f.file(_("Signed report"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


@kind(
    "lightweight-surveys",
    _("Lightweight survey"),
    _("Lightweight surveys"),
    section=QUALITY,
    about=_("Compares a craft of a series with the one that was tested (IRS 5.11, Appendix II)."),
    listed=("hull", "surveyed_on", "lightweight_kg", "surveyor"),
    writers=STAFF,
    when="surveyed_on",
    applies=[IRS],
    sharing=Sharing(unread="place certificate report_file", reach=("hull",)),
)
class LightweightSurvey(Record, table=True):
    __tablename__ = "lightweight_survey"

    hull: str = tested_hull()
    surveyed_on: date = f.day(_("Surveyed on"), required=True)
    place: str | None = f.code(_("Place"))
    surveyor: str | None = f.code(_("Witnessing surveyor"), evidence=True)
    lightweight_kg: Decimal | None = f.number(_("Lightweight with ballast"), "kg", low=1, measured_with=SCALE)
    same_plans: bool | None = f.flag(_("Same plans and arrangement"), group=_("Compared with the tested craft"))
    same_buoyancy: bool | None = f.flag(_("Same buoyancy material and layout"))
    same_outfit: bool | None = f.flag(_("Same persons, equipment and fuel"))
    certificate: str | None = f.code(_("Certification number"), evidence=True, group=_("Signboard and comments"))
    report_file: str | None = f.file(_("Signed report"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


@kind(
    "swamp-tests",
    _("Swamp test"),
    _("Swamp tests"),
    section=QUALITY,
    about=_("Stability and buoyancy of a swamped craft under 6 m. It stands for the hull type (BKI annex A)."),
    listed=("hull", "tested_on", "weights", "stability_kg", "load_kg"),
    writers=STAFF,
    when="tested_on",
    applies=[(BKI, FIN)],
    sharing=Sharing(unread="place surveyor report_file", reach=("hull",)),
)
class SwampTest(Record, table=True):
    __tablename__ = "swamp_test"

    hull: str = tested_hull()
    tested_on: date = tested_on()
    attempt: int | None = attempt()
    weights: str = f.choice(_("Metal of the test weights"), WEIGHTS, required=True)
    place: str | None = f.code(_("Place"))
    surveyor: str | None = f.code(_("Witnessing surveyor"), evidence=True)
    stores_kg: Decimal | None = f.number(_("Dry mass of stores and equipment"), "kg", group=_("Preparation"))
    stores_swamp_kg: Decimal | None = f.number(_("Mass in place of stores"), "kg")
    engine_swamp_kg: Decimal | None = f.number(_("Mass in place of the engine"), "kg")
    battery_swamp_kg: Decimal | None = f.number(_("Mass in place of the battery"), "kg")
    tanks_to_open: int | None = f.whole(_("Air tanks opened, largest first"))
    prepared: bool | None = f.flag(_("Calm water; drains and voids open; fuel tanks out or full"))
    elements_ok: bool | None = f.flag(_("Flotation elements as Table A.7 asks"))
    stability_kg: Decimal | None = f.number(
        _("Weight over the side"), "kg", group=_("Swamped stability, after 5 min"), measured_with=SCALE
    )
    fore_port_deg: Decimal | None = f.number(_("Heel, weight forward to port"), "°", high=180)
    fore_starboard_deg: Decimal | None = f.number(_("Heel, weight forward to starboard"), "°", high=180)
    aft_port_deg: Decimal | None = f.number(_("Heel, weight aft to port"), "°", high=180)
    aft_starboard_deg: Decimal | None = f.number(_("Heel, weight aft to starboard"), "°", high=180)
    one_person_kg: Decimal | None = f.number(_("Mass for one person"), "kg", group=_("One-person test"))
    can_bail: bool | None = f.flag(_("One person can bail it dry"))
    load_kg: Decimal | None = f.number(_("Test load"), "kg", group=_("Load test"), measured_with=SCALE)
    floats_level: bool | None = f.flag(_("Floated about level"))
    gunwale_dry_pct: Decimal | None = f.percent(_("Gunwale above water"))
    buoyant_m3: Decimal | None = f.number(_("Buoyant volume"), "m³", group=_("Or buoyancy by calculation"))
    boat_kg: Decimal | None = f.number(_("Mass of the prepared craft"), "kg", low=1, help=_("Without the test load."))
    report_file: str | None = f.file(_("Signed report or calculation"), group=_("Papers and comments"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


@kind(
    "tank-tests",
    _("Air tank test"),
    _("Air tank tests"),
    section=QUALITY,
    about=_("The tightness of one buoyancy tank of one hull."),
    listed=("hull", "tank", "tested_on", "start_kpa", "drop_kpa", "duration_s", "tight"),
    writers=STAFF,
    when="tested_on",
    relevance=Relevance(only=[([SURVEYED], "start_kpa drop_kpa duration_s")]),
    sharing=NOT_SHARED,
    applies=ALWAYS,
)
class TankTest(Record, table=True):
    __tablename__ = "tank_test"

    hull: str = tested_hull()
    tank: str = f.code(_("Tank"), lower=True, key=True, required=True, help=_("Such as bow, port or 1."))
    tested_on: date = tested_on()
    attempt: int | None = attempt()
    start_kpa: Decimal | None = f.number(_("Over-pressure at the start"), "kPa", measured_with=OTHER)
    drop_kpa: Decimal | None = f.number(_("Pressure drop"), "kPa", measured_with=OTHER)
    duration_s: Decimal | None = f.number(_("Time held"), "s")
    tight: bool | None = f.flag(_("Found tight"), help=_("Enough by itself where no pressure test is asked for."))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


@kind(
    "sea-trials",
    _("Sea trial"),
    _("Sea trials"),
    section=QUALITY,
    about=_("Function tests and the trial of one craft."),
    listed=("hull", "tested_on", "place", "speed_kn", "duration_min"),
    writers=STAFF,
    when="tested_on",
    relevance=Relevance(only=[([SURVEYED], "plan surveyor light_and_loaded")]),
    sharing=NOT_SHARED,
    applies=ALWAYS,
)
class SeaTrial(Record, table=True):
    __tablename__ = "sea_trial"

    hull: str = tested_hull()
    tested_on: date = tested_on()
    attempt: int | None = attempt()
    place: str | None = f.code(_("Place"))
    plan: str | None = f.code(_("Approved test plan"), evidence=True, help=_("Its reference. BKI asks for one."))
    surveyor: str | None = f.code(_("Witnessing surveyor"), evidence=True)
    duration_min: Decimal | None = f.number(_("Duration"), "min")
    speed_kn: Decimal | None = f.number(_("Speed reached"), "kn")
    light_and_loaded: bool | None = f.flag(_("Run both light and loaded"))
    equipment_works: bool | None = f.flag(_("All equipment fitted and working"), group=_("Results"))
    manoeuvres: bool | None = f.flag(_("Manoeuvres well at service speed"))
    stops: bool | None = f.flag(_("Reverses and stops well"))
    holds_course: bool | None = f.flag(_("Holds its course at full speed"))
    view_ok: bool | None = f.flag(_("Clear view from the helm"))
    report_file: str | None = f.file(_("Signed report"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


@kind(
    "marking-checks",
    _("Plate and papers"),
    _("Plates and papers"),
    section=QUALITY,
    about=_("The plate, the signboard and the owner's papers of one craft (BKI 4.A.2, IRS 5.9)."),
    listed=("hull", "checked_on", "plate", "signboard", "use_papers", "care_papers"),
    writers=STAFF,
    when="checked_on",
    applies=[SURVEYED],
    sharing=NOT_SHARED,
)
class MarkingCheck(Record, table=True):
    __tablename__ = "marking_check"

    hull: str = tested_hull()
    checked_on: date = f.day(_("Checked on"), required=True)
    plate: bool | None = f.flag(_("Plate names the hull's material"))
    use_papers: bool | None = f.flag(_("Papers on intended use supplied"))
    care_papers: bool | None = f.flag(_("Papers on care, repair and harmful substances supplied"))
    signboard: bool | None = f.flag(_("Signboard fitted"), help=_("Under IRS."))
    duty_papers: bool | None = f.flag(_("Owner's manual states the duty"), help=_("For a workboat."))
    notes: str | None = f.notes()
