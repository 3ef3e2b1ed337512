"""Measuring instruments, and their calibrations."""

from datetime import date

from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import YARD, Relevance, Sharing
from qms.storage.kinds import Record, in_order, kind
from qms.storage.settings import began_later, requirement

SCALE, OVEN_SENSOR, GAUGE, THERMOMETER = ("scale",), ("oven-sensor",), ("thickness-gauge",), ("thermometer",)
TESTING_MACHINE, CLIMATE_METER, OTHER = ("testing-machine",), ("climate-logger", "thermometer"), ("other",)
UNNAMED_INSTRUMENTS = requirement("unnamed-instruments")
"""Work that names no instrument is held when any instrument that it may have used is out of tolerance."""
INSTRUMENT_KINDS = {
    "scale": _("Scale"),
    "oven-sensor": _("Oven sensor"),
    "thickness-gauge": _("Thickness gauge"),
    "testing-machine": _("Testing machine"),
    "thermometer": _("Thermometer"),
    "climate-logger": _("Climate logger"),
    "other": _("Other"),
}


@kind(
    "instruments",
    _("Instrument"),
    _("Instruments"),
    section=YARD,
    about=_("Scales, sensors, gauges and testing machines that records can name."),
    listed=("instrument", "kind", "description", "serial_number", "retired"),
    searched=("instrument", "serial_number"),
    validate=in_order("in_service_from", "retired_on"),
    sharing=Sharing(unread="description serial_number"),
)
class Instrument(Record, table=True):
    instrument: str = f.key(_("Instrument"))
    kind: str = f.choice(_("Kind"), INSTRUMENT_KINDS, required=True)
    description: str | None = f.code(_("Description"))
    serial_number: str | None = f.code(_("Serial number"))
    in_service_from: date | None = f.day(_("In service from"), help=_("Blank if the yard has always had it."))
    retired: bool | None = f.flag(_("Retired"), help=_("Nobody is reminded to calibrate a retired instrument."))
    retired_on: date | None = f.day(_("Last day in service"), help=_("Blank for the day of its last calibration."))
    notes: str | None = f.notes()


@kind(
    "calibrations",
    _("Calibration"),
    _("Calibrations"),
    section=YARD,
    about=_("An instrument found out of tolerance holds all that it measured since its last good calibration."),
    listed=("instrument", "calibrated_on", "found_ok", "valid_until", "certificate"),
    searched=("certificate",),
    when="calibrated_on",
    relevance=Relevance(only=[([began_later(UNNAMED_INSTRUMENTS)], "holds_unnamed")]),
    validate=in_order("calibrated_on", "valid_until"),
    sharing=Sharing(unread="calibrated_by certificate certificate_file", answers=("instrument.calibration",)),
)
class Calibration(Record, table=True):
    instrument: str = f.ref(_("Instrument"), "instruments", key=True, required=True)
    calibrated_on: date = f.day(_("Calibrated on"), key=True, required=True)
    valid_until: date | None = f.day(_("Valid until"), future=True, aliases=("due_on", "next_due"))
    found_ok: bool = f.flag(_("Found within tolerance"), required=True, group=_("Result"))
    adjusted: bool | None = f.flag(_("Put right"), help=_("It was found out of tolerance, and left within it."))
    deviation: str | None = f.code(_("Deviation found"), help=_("With its unit, such as +0.4 kg at 100 kg."))
    holds_unnamed: bool | None = f.flag(
        _("Hold work that names no instrument"),
        help=_("Only for a failure that was entered before the upgrade. Later ones hold such work by themselves."),
    )
    calibrated_by: str | None = f.code(_("Calibrated by"), group=_("Certificate"))
    certificate: str | None = f.code(_("Certificate number"), evidence=True)
    certificate_file: str | None = f.file(_("Certificate file"))
    notes: str | None = f.notes()
