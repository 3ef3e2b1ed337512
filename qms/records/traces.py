"""Oven and mould traces. The record keeps the file and how to read it; the curve is drawn from the file."""

from decimal import Decimal

from qms.records import fields as f
from qms.records.designs import ROTOMOULDED
from qms.records.instruments import OVEN_SENSOR
from qms.records.kinds import Record, in_order, kind
from qms.records.roles import STAFF
from qms.records.sections import PRODUCTION
from qms.records.sharing import NOT_SHARED
from qms.text import _

DATE_ORDERS = {"day-first": _("Day first"), "month-first": _("Month first"), "year-first": _("Year first")}
DECIMAL_MARKS = {"point": _("Point"), "comma": _("Comma")}
TEMPERATURE_UNITS = {"C": _("°C"), "F": _("°F"), "kelvin": _("Kelvin")}
TIME_UNITS = {"s": _("Seconds, or mm:ss"), "min": _("Minutes, or hh:mm"), "h": _("Hours")}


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
