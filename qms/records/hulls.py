"""Hulls, and the process record of each moulded one."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from qms.records import fields as f
from qms.records.designs import LAMINATED, ROTOMOULDED, WELDED
from qms.records.instruments import OVEN_SENSOR, SCALE
from qms.records.kinds import Record, kind
from qms.records.roles import STAFF
from qms.records.sections import PRODUCTION
from qms.records.sharing import Sharing
from qms.text import _

_PLACE = "type mould built_on"
NUMBER_ALIASES = ("hull_number", "hull_no", "production_number")


@kind(
    "hulls",
    _("Hull"),
    _("Hulls"),
    section=PRODUCTION,
    about=_("Starts a welded or laminated hull. A moulded hull needs only its moulding record."),
    listed=("hull", "type", "mould", "built_on"),
    writers=STAFF,
    when="built_on",
    applies=[(WELDED, LAMINATED)],
    sharing=Sharing(only=_PLACE, places=_PLACE, reach=("type",), judged_as="cutups"),
    begins_hull=True,
)
class Hull(Record, table=True):
    hull: str = f.key(_("Production number"), aliases=NUMBER_ALIASES)
    type: str = f.ref(_("Hull type"), "types", required=True)
    mould: str | None = f.ref(_("Mould"), "moulds", aliases=("mold",))
    built_on: date = f.day(_("Built on"), required=True)
    notes: str | None = f.notes()


@kind(
    "mouldings",
    _("Moulding record"),
    _("Moulding records"),
    section=PRODUCTION,
    about=_("What was weighed and measured for each rotomoulded hull."),
    listed=("hull", "mould", "moulded_at", "operator", "lot", "powder_kg"),
    writers=STAFF,
    when="moulded_at",
    applies=[ROTOMOULDED],
    sharing=Sharing(only="mould moulded_at", places="mould moulded_at", reach=("mould",), judged_as="cutups"),
    begins_hull=True,
)
class Moulding(Record, table=True):
    hull: str = f.key(_("Production number"), aliases=NUMBER_ALIASES)
    mould: str = f.ref(_("Mould"), "moulds", required=True, aliases=("mold",))
    moulded_at: datetime = f.moment(_("Moulded at"), required=True, aliases=("molded_at",))
    operator: str | None = f.code(_("Operator"))
    lot: str | None = f.ref(_("Lot"), "lots", group=_("Charges"))
    powder_kg: Decimal | None = f.number(_("Powder"), "kg", measured_with=SCALE)
    more_lots: dict[str, str] | None = f.family("lot_{}", f.ref(_("Lot"), "lots"), numbered=True)
    more_powder: dict[str, Decimal] | None = f.family("powder_{}_kg", f.number(_("Powder"), "kg"), numbered=True)
    temperatures: dict[str, Decimal] | None = f.family(
        "temp_{}_c", f.celsius(_("Temperature"), group=_("Measuring points"), measured_with=OVEN_SENSOR)
    )
    sintering_min: Decimal | None = f.number(_("Sintering time"), "min", group=_("Times and rotation"))
    after_sintering_min: Decimal | None = f.number(_("After-sintering time"), "min")
    moulding_min: Decimal | None = f.number(_("Moulding time"), "min")
    cooling_min: Decimal | None = f.number(_("Cooling time"), "min")
    major_rpm: Decimal | None = f.number(_("Major axis speed"), "rpm")
    minor_rpm: Decimal | None = f.number(_("Minor axis speed"), "rpm")
    surface_ok: bool | None = f.flag(_("Surface sound"), group=_("Inspection"))
    joints_tight: bool | None = f.flag(_("Joints tight"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


class Charge(NamedTuple):
    lot: str | None
    powder_kg: Decimal | None


def charges(moulding: Moulding) -> list[Charge]:
    """Every charge of a moulding. The first counts even when blank, so that its absence shows."""
    if not (moulding.more_lots or moulding.more_powder):
        return [Charge(moulding.lot, moulding.powder_kg)]
    lots, weights = moulding.more_lots or {}, moulding.more_powder or {}
    more = [Charge(lots.get(n), weights.get(n)) for n in sorted(lots.keys() | weights.keys(), key=int)]
    return [Charge(moulding.lot, moulding.powder_kg), *more]
