"""Welds, and the signature that a hull has no others."""

from datetime import datetime
from decimal import Decimal

from qms.records import fields as f
from qms.records.designs import OF_POLYETHYLENE
from qms.records.instruments import THERMOMETER
from qms.records.kinds import Record, kind
from qms.records.roles import NOBODY, STAFF
from qms.records.sections import WELDING
from qms.records.sharing import Sharing
from qms.text import _


@kind(
    "welds",
    _("Weld"),
    _("Welds"),
    section=WELDING,
    about=_("Who made each weld, by which procedure and from which lots."),
    listed=("weld", "hull", "welded_at", "welder", "procedure", "thickness_mm", "replaces"),
    searched=("weld",),
    writers=STAFF,
    when="welded_at",
    builds=lambda weld: [] if weld.replaces else [weld.welded_at],
    applies=[OF_POLYETHYLENE],
    sharing=Sharing(only="hull welded_at welder", reach=("welder", "procedure", "hull")),
    part_of_hull=True,
    may_predate_hull=True,
)
class Weld(Record, table=True):
    weld: str = f.key(_("Weld number"), aliases=("weld_no",))
    hull: str = f.ref(_("Hull"), "hulls", required=True)
    welded_at: datetime = f.moment(_("Welded at"), required=True, index=True)
    welder: str | None = f.code(_("Welder"), index=True, names="welders")
    procedure: str | None = f.ref(_("Procedure"), "procedures", aliases=("wps",))
    thickness_mm: Decimal | None = f.number(_("Thickness"), "mm")
    location: str | None = f.code(_("Where on the hull"))
    structural: bool | None = f.flag(_("Structural weld"), help=_("Blank counts as yes."))
    replaces: str | None = f.ref(_("Replaces weld"), "welds", help=_("For a repair: the weld that was cut out."))
    sheet_lot: str | None = f.ref(_("Sheet lot"), "lots", group=_("Lots"))
    more_sheet_lots: dict[str, str] | None = f.family("sheet_lot_{}", f.ref(_("Sheet lot"), "lots"), numbered=True)
    rod_lot: str | None = f.ref(_("Rod lot"), "lots")
    gas_c: Decimal | None = f.celsius(_("Hot gas"), group=_("Parameters"), measured_with=THERMOMETER)
    melt_c: Decimal | None = f.celsius(_("Melt"), measured_with=THERMOMETER)
    tool_c: Decimal | None = f.celsius(_("Heated tool"), measured_with=THERMOMETER)
    ambient_c: Decimal | None = f.celsius(_("Workshop"), measured_with=THERMOMETER)
    air_l_min: Decimal | None = f.number(_("Air flow"), "l/min")
    speed_mm_min: Decimal | None = f.number(_("Speed"), "mm/min")
    visual_ok: bool | None = f.flag(_("Visually sound"), group=_("Inspection"))
    tight: bool | None = f.flag(_("Tight"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


@kind(
    "weld-signoffs",
    _("Weld sign-off"),
    _("Weld sign-offs"),
    listed=("number", "hull", "signed_by", "signed_at", "surface_ok"),
    writers=NOBODY,
    when="signed_at",
    voided_by_qa=True,
    numbered="WS",
    signed=True,
)
class WeldSignoff(Record, table=True):
    __tablename__ = "weld_signoff"

    number: str = f.key(_("Number"))
    hull: str = f.ref(_("Hull"), "hulls", required=True)
    # Codes, not references: a weld that was signed for can still be voided, which makes the signature stale.
    welds: list[str] = f.many(f.code(_("Signed as all the hull's welds"), required=True))
    surface_ok: bool = f.flag(_("Surface sound"), required=True)
    signed_by: str = f.code(_("Signed by"), required=True)
    signed_at: datetime = f.moment(_("Signed at"), required=True)
