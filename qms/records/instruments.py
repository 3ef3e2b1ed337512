"""Measuring instruments."""

from qms.records import fields as f
from qms.records.kinds import Record, kind
from qms.records.sections import YARD
from qms.text import _

INSTRUMENT_KINDS = {
    "scale": _("Scale"),
    "oven-sensor": _("Oven sensor"),
    "thickness-gauge": _("Thickness gauge"),
    "testing-machine": _("Testing machine"),
    "other": _("Other"),
}


@kind(
    "instruments",
    _("Instrument"),
    _("Instruments"),
    section=YARD,
    about=_("Scales, sensors, gauges and testing machines that records can name."),
    listed=("instrument", "kind", "description", "serial_number"),
)
class Instrument(Record, table=True):
    instrument: str = f.key(_("Instrument"))
    kind: str = f.choice(_("Kind"), INSTRUMENT_KINDS, required=True)
    description: str | None = f.code(_("Description"))
    serial_number: str | None = f.code(_("Serial number"))
    notes: str | None = f.notes()
