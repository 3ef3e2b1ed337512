"""Recipes, each moulded hull's process record, and oven traces."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from qms.core.roles import STAFF
from qms.core.standards import ROTOMOULDED, UNCLASSED
from qms.core.text import _
from qms.register.hulls import NUMBER_ALIASES
from qms.storage import fields as f
from qms.storage.declarations import DESIGNS, NOT_SHARED, PRODUCTION, Relevance, Sharing
from qms.storage.kinds import Record, in_order, kind
from qms.subjects.calibration.records import OVEN_SENSOR, SCALE

DATE_ORDERS = {"day-first": _("Day first"), "month-first": _("Month first"), "year-first": _("Year first")}
DECIMAL_MARKS = {"point": _("Point"), "comma": _("Comma")}
TEMPERATURE_UNITS = {"C": _("°C"), "F": _("°F"), "kelvin": _("Kelvin")}
TIME_UNITS = {"s": _("Seconds, or mm:ss"), "min": _("Minutes, or hh:mm"), "h": _("Hours")}


@kind(
    "recipes",
    _("Recipe"),
    _("Recipes"),
    section=DESIGNS,
    about=_("The approved moulding process. A hull is judged by the latest recipe valid on the day it was moulded."),
    listed=("recipe", "type", "valid_from", "powder_kg", "moulding_min", "cooling_min"),
    sets_limits=True,
    applies=[ROTOMOULDED],
    relevance=Relevance(
        optional=[
            ([], "powder_max_kg cooling_tolerance_min tolerance_c tolerance_min major_rpm minor_rpm notes"),
            ([UNCLASSED], "sintering_min after_sintering_min"),
        ]
    ),
    validate=in_order("powder_kg", "powder_max_kg"),
    sharing=Sharing(reach=("type",)),
)
class Recipe(Record, table=True):
    recipe: str = f.key(_("Recipe"), help=_("Give each version its own code, such as R360-B."))
    type: str = f.ref(_("Hull type"), "types", required=True)
    valid_from: date = f.day(_("Valid from"), future=True, required=True)
    powder_kg: Decimal | None = f.number(_("Powder"), "kg", low="0.1", group=_("Charge"))
    powder_max_kg: Decimal | None = f.number(_("Most powder"), "kg", help=_("Blank for 120 % of the powder."))
    temperatures: dict[str, Decimal] | None = f.family(
        "temp_{}_c", f.celsius(_("Temperature"), group=_("Measuring points"))
    )
    sintering_min: Decimal | None = f.number(_("Sintering time"), "min", group=_("Times and rotation"))
    after_sintering_min: Decimal | None = f.number(_("After-sintering time"), "min")
    moulding_min: Decimal | None = f.number(_("Moulding time"), "min")
    cooling_min: Decimal | None = f.number(_("Cooling time"), "min")
    cooling_tolerance_min: Decimal | None = f.number(
        _("Cooling tolerance"), "min", help=_("Blank for the tolerance of the other times.")
    )
    tolerance_c: Decimal | None = f.number(_("Tolerance of temperatures"), "°C", help=_("Blank for ±5 °C."))
    tolerance_min: Decimal | None = f.number(_("Tolerance of times"), "min", help=_("Blank for ±1 minute."))
    rotation_ratio: str | None = f.ratio(_("Rotation ratio"), help=_("Major to minor axis, such as 4:1."))
    major_rpm: Decimal | None = f.number(_("Major axis speed"), "rpm")
    minor_rpm: Decimal | None = f.number(_("Minor axis speed"), "rpm")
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


@kind(
    "traces",
    _("Oven trace"),
    _("Oven traces"),
    section=PRODUCTION,
    about=_("The temperatures that an oven or a mould's logger recorded for one hull."),
    listed=("number", "hull", "source_file"),
    writers=STAFF,
    numbered="TR",
    validate=in_order("from_min", "to_min"),
    applies=[ROTOMOULDED],
    sharing=NOT_SHARED,
)
class Trace(Record, table=True):
    __tablename__ = "oven_trace"

    number: str = f.key(_("Number"))
    hull: str = f.ref(_("Hull"), "hulls", required=True)
    source_file: str = f.file(_("Original file"), required=True, measured_with=OVEN_SENSOR)
    channels: dict[str, str] | None = f.family("channel_{}", f.code(_("Channel for"), group=_("Measuring points")))
    from_min: Decimal | None = f.number(_("From minute"), group=_("How the file is read"))
    to_min: Decimal | None = f.number(_("To minute"))
    date_order: str | None = f.choice(_("Order of dates"), DATE_ORDERS)
    decimal_mark: str | None = f.choice(_("Decimal mark"), DECIMAL_MARKS)
    temperature_unit: str | None = f.choice(_("Unit of temperature"), TEMPERATURE_UNITS)
    time_unit: str | None = f.choice(_("Unit of time"), TIME_UNITS)
    instruments: list[str] | None = f.instruments()
