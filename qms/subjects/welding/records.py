"""Welding procedures, welders' certificates, welds and their tests."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from qms.core.errors import Problem
from qms.core.roles import NOBODY, STAFF
from qms.core.standards import CLASS, OF_POLYETHYLENE, UNCLASSED, WELDED
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import NOT_SHARED, WELDING, AnyOf, Relevance, Sharing
from qms.storage.kinds import Record, all_of, in_order, kind
from qms.subjects.calibration.records import TESTING_MACHINE, THERMOMETER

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

_WELDER_RULES = ("weld.welder", "weld.continuity")

PARENT = "parent"
PIECES = {"welded": _("Welded"), PARENT: _("Parent sheet")}
SCOPE = ("procedure", "tested_on", "welded_on", "welder", "hull")
"""What the specimens of one test share. It decides which welds the test stands for."""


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


def _prolongation_is_whole(row: "Qualification") -> Iterator[Problem]:
    if row.prolonged_until and row.expires_on is None:
        yield Problem(_("A prolonged certificate needs its original last day too"), "expires_on")
    if (row.prolonged_on is None) != (row.prolonged_until is None):
        blank = "prolonged_until" if row.prolonged_on else "prolonged_on"
        yield Problem(_("A prolongation needs both the day it was granted and its last day"), blank)


@kind(
    "qualifications",
    _("Welder's certificate"),
    _("Welders' certificates"),
    section=WELDING,
    about=_("What a welder may weld, and until when, as the certificate states it."),
    listed=("certificate", "welder", "process", "thickness_min_mm", "thickness_max_mm", "expires_on", "withdrawn_on"),
    searched=("certificate", "welder"),
    sets_limits=True,
    validate=all_of(
        in_order("thickness_min_mm", "thickness_max_mm"),
        in_order("issued_on", "expires_on"),
        in_order("issued_on", "prolonged_on"),
        in_order("issued_on", "withdrawn_on"),
        in_order("expires_on", "prolonged_until"),
        in_order("prolonged_on", "prolonged_until"),
        _prolongation_is_whole,
    ),
    applies=[OF_POLYETHYLENE],
    relevance=Relevance(
        optional=[
            ([], "material_group prolonged_on prolonged_until prolongation_scan withdrawn_on withdrawal_reason notes")
        ]
    ),
    sharing=Sharing(
        unread="standard scan prolongation_scan withdrawal_reason",
        reach=(AnyOf("procedures"),),
        answers=_WELDER_RULES,
        renewal="prolonged_on prolonged_until",
    ),
)
class Qualification(Record, table=True):
    welder: str = f.code(
        _("Welder"), required=True, index=True, names="welders", help=_("A name or stamp. It needs no account.")
    )
    certificate: str = f.key(_("Certificate number"))
    standard: str | None = f.code(_("Standard"), help=_("Such as EN 13067."))
    process: str = f.choice(_("Process"), WELDING_PROCESSES, required=True, group=_("Scope"))
    material_group: str | None = f.code(_("Material group"), help=_("Leave blank if the certificate names none."))
    thickness_min_mm: Decimal | None = f.number(_("Thinnest"), "mm")
    thickness_max_mm: Decimal | None = f.number(_("Thickest"), "mm")
    issued_on: date = f.day(_("Issued on"), required=True, group=_("Validity"))
    expires_on: date | None = f.day(_("Last day"), future=True, aliases=("valid_until", "expiry"))
    scan: str | None = f.file(_("Scan of the certificate"))
    prolonged_on: date | None = f.day(_("Prolonged on"), group=_("Prolongation"))
    prolonged_until: date | None = f.day(_("Prolonged until"), future=True)
    prolongation_scan: str | None = f.file(_("Scan of the prolongation"))
    withdrawn_on: date | None = f.day(
        _("Withdrawn from"), future=True, group=_("Withdrawal"), help=_("It covers no weld from this day on.")
    )
    withdrawal_reason: str | None = f.code(_("Why it was withdrawn"))
    notes: str | None = f.notes()


@kind(
    "confirmations",
    _("Continuity confirmation"),
    _("Continuity confirmations"),
    section=WELDING,
    about=_("The employer's word that a welder was working within a certificate's scope on a day."),
    listed=("certificate", "confirmed_on", "confirmed_by"),
    when="confirmed_on",
    applies=[OF_POLYETHYLENE, CLASS],
    sharing=Sharing(unread="confirmed_by scan", reach=(AnyOf("procedures"),), answers=_WELDER_RULES),
)
class Confirmation(Record, table=True):
    __tablename__ = "continuity_confirmation"

    certificate: str = f.ref(_("Certificate"), "qualifications", key=True, required=True)
    confirmed_on: date = f.day(_("Working on"), key=True, required=True, help=_("To bridge a gap, a day within it."))
    confirmed_by: str = f.code(_("Confirmed by"), required=True)
    scan: str | None = f.file(_("Signed confirmation"))
    notes: str | None = f.notes()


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


@kind(
    "weld-ndt",
    _("Non-destructive test"),
    _("Non-destructive tests"),
    section=WELDING,
    about=_("One test of one weld, to EN 13100."),
    listed=("weld", "method", "tested_on", "level", "passed", "tested_by"),
    writers=STAFF,
    when="tested_on",
    applies=[OF_POLYETHYLENE],
    sharing=NOT_SHARED,
)
class WeldNdt(Record, table=True):
    __tablename__ = "weld_ndt"

    weld: str = f.ref(_("Weld"), "welds", key=True, required=True)
    method: str = f.choice(_("Method"), NDT_METHODS, key=True, required=True)
    tested_on: date = f.day(_("Tested on"), key=True, required=True)
    level: str | None = f.choice(_("Quality level"), NDT_LEVELS, help=_("The EN 16296 level that it was judged to."))
    passed: bool | None = f.flag(_("Passed"))
    tested_by: str | None = f.code(_("Tested by"))
    report: str | None = f.file(_("Report"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()


@kind(
    "weld-tests",
    _("Weld test specimen"),
    _("Weld test specimens"),
    section=WELDING,
    about=_("One specimen of a tensile test (EN 12814-2). The specimens of a test give its weld factor."),
    listed=("test", "specimen", "piece", "procedure", "tested_on", "strength_mpa"),
    writers=STAFF,
    when="tested_on",
    validate=in_order("welded_on", "tested_on"),
    applies=[WELDED],
    sharing=Sharing(
        unread="source_file obtained",
        reach=("procedure", "hull"),
        places=" ".join(SCOPE),
        group=("test",),
        when=lambda specimens: not any(row.hull for row in specimens),
    ),
    may_predate_hull=True,
)
class WeldSpecimen(Record, table=True):
    __tablename__ = "weld_specimen"

    test: str = f.key(_("Test"), help=_("The same code for all specimens of one test."))
    specimen: str = f.key(_("Specimen"))
    procedure: str = f.ref(_("Procedure"), "procedures", required=True)
    tested_on: date = f.day(_("Tested on"), required=True)
    welded_on: date | None = f.day(_("Test piece welded on"), help=_("Blank counts as the day of the test."))
    welder: str | None = f.code(
        _("Welder"), names="welders", help=_("Blank means that the test stands for every welder.")
    )
    hull: str | None = f.ref(_("Hull"), "hulls", help=_("Only if the test stands for this hull alone."))
    piece: str | None = f.choice(_("Piece"), PIECES, group=_("Result"), help=_("Blank counts as welded."))
    strength_mpa: Decimal | None = f.number(_("Tensile strength"), "MPa", measured_with=TESTING_MACHINE)
    parent_strength_mpa: Decimal | None = f.number(
        _("Strength of the parent sheet"), "MPa", help=_("Needed if the test has no specimens of parent sheet.")
    )
    source_file: str | None = f.file(_("Original file"), group=_("Source"))
    obtained: str | None = f.prose(_("How the value was obtained"))
    instruments: list[str] | None = f.instruments()
    notes: str | None = f.notes()
