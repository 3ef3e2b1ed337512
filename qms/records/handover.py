"""What is tried and checked on each craft before delivery."""

from datetime import date
from decimal import Decimal

from qms.records import fields as f
from qms.records.instruments import OTHER
from qms.records.kinds import Record, kind
from qms.records.relevance import ALWAYS, Relevance
from qms.records.roles import STAFF
from qms.records.sections import QUALITY
from qms.records.sharing import NOT_SHARED
from qms.records.stability import attempt, tested_hull, tested_on
from qms.rules.standards import SURVEYED
from qms.text import _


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
