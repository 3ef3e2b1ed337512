"""Welding procedure specifications."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from qms.records import fields as f
from qms.records.designs import OF_POLYETHYLENE
from qms.records.kinds import Record, all_of, in_order, kind
from qms.records.relevance import Relevance
from qms.records.sections import WELDING
from qms.records.sharing import Sharing
from qms.rules.standards import UNCLASSED
from qms.text import _

BUTT, VISUAL = "butt", "visual"
WELDING_PROCESSES = {"extrusion": _("Extrusion"), "hot-gas": _("Hot gas"), BUTT: _("Heated tool butt")}
NDT_METHODS = {
    VISUAL: _("Visual (EN 13100-1)"),
    "radiographic": _("X-ray (EN 13100-2)"),
    "ultrasonic": _("Ultrasonic (EN 13100-3)"),
    "high-voltage": _("High voltage (EN 13100-4)"),
}
NDT_LEVELS = f.codes("B", "C", "D")
EVERY_WELD, STRUCTURAL_WELDS = "all", "structural"
NDT_EXTENTS = {EVERY_WELD: _("Every weld"), STRUCTURAL_WELDS: _("Structural welds")}


class Parameter(NamedTuple):
    """A weld's column, and the procedure's columns that bound it."""

    column: str
    low: str
    high: str


PARAMETERS = [
    Parameter(f"{name}_{unit}", f"{name}_min_{unit}", f"{name}_max_{unit}")
    for name, unit in [
        ("thickness", "mm"),
        ("gas", "c"),
        ("melt", "c"),
        ("tool", "c"),
        ("ambient", "c"),
        ("air", "l_min"),
        ("speed", "mm_min"),
    ]
]


@kind(
    "procedures",
    _("Welding procedure"),
    _("Welding procedures"),
    section=WELDING,
    about=_("A WPS: the ranges that a weld must keep, and the tests that it needs."),
    listed=("procedure", "process", "thickness_min_mm", "thickness_max_mm", "ndt_methods", "valid_until"),
    searched=("procedure",),
    sets_limits=True,
    validate=all_of(in_order("valid_from", "valid_until"), *(in_order(low, high) for _name, low, high in PARAMETERS)),
    applies=[OF_POLYETHYLENE],
    relevance=Relevance(
        optional=[([], "material_group valid_from valid_until notes"), ([UNCLASSED], "ndt_on ndt_level")]
    ),
    sharing=Sharing(unread="document", reach=("procedure",)),
)
class Procedure(Record, table=True):
    __tablename__ = "welding_procedure"

    procedure: str = f.key(_("Procedure"), aliases=("wps",), help=_("Give each revision a code of its own."))
    process: str = f.choice(_("Process"), WELDING_PROCESSES, required=True)
    material_group: str | None = f.code(_("Material group"), help=_("As the welders' certificates write it."))
    valid_from: date | None = f.day(_("Valid from"), future=True)
    valid_until: date | None = f.day(_("Valid until"), future=True)
    document: str | None = f.file(_("The written procedure"))
    thickness_min_mm: Decimal | None = f.number(_("Thinnest"), "mm", group=_("Ranges"))
    thickness_max_mm: Decimal | None = f.number(_("Thickest"), "mm")
    gas_min_c: Decimal | None = f.celsius(_("Hot gas, lowest"))
    gas_max_c: Decimal | None = f.celsius(_("Hot gas, highest"))
    melt_min_c: Decimal | None = f.celsius(_("Melt, lowest"))
    melt_max_c: Decimal | None = f.celsius(_("Melt, highest"))
    tool_min_c: Decimal | None = f.celsius(_("Heated tool, lowest"))
    tool_max_c: Decimal | None = f.celsius(_("Heated tool, highest"))
    ambient_min_c: Decimal | None = f.celsius(_("Workshop, lowest"))
    ambient_max_c: Decimal | None = f.celsius(_("Workshop, highest"))
    air_min_l_min: Decimal | None = f.number(_("Air flow, lowest"), "l/min")
    air_max_l_min: Decimal | None = f.number(_("Air flow, highest"), "l/min")
    speed_min_mm_min: Decimal | None = f.number(_("Speed, lowest"), "mm/min")
    speed_max_mm_min: Decimal | None = f.number(_("Speed, highest"), "mm/min")
    ndt_methods: list[str] | None = f.many(f.choice(_("Tests"), NDT_METHODS, group=_("Non-destructive testing")))
    ndt_on: str | None = f.choice(_("On which welds"), NDT_EXTENTS)
    ndt_level: str | None = f.choice(_("Quality level"), NDT_LEVELS, help=_("EN 16296. B is the strictest."))
    notes: str | None = f.notes()
