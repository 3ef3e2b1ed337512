"""Swamp tests of craft under 6 m."""

from datetime import date
from decimal import Decimal

from qms.records import fields as f
from qms.records.instruments import SCALE
from qms.records.kinds import Record, kind
from qms.records.roles import STAFF
from qms.records.sections import QUALITY
from qms.records.sharing import Sharing
from qms.records.stability import attempt, tested_hull, tested_on
from qms.rules.calculators.open_craft import FIN
from qms.rules.calculators.swamp_test import WEIGHTS
from qms.rules.standards import BKI
from qms.text import _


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
