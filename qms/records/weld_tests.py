"""Tests of welds: non-destructive ones on the hull, and specimens pulled to failure."""

from datetime import date
from decimal import Decimal

from qms.records import fields as f
from qms.records.designs import OF_POLYETHYLENE, WELDED
from qms.records.instruments import TESTING_MACHINE
from qms.records.kinds import Record, in_order, kind
from qms.records.procedures import NDT_LEVELS, NDT_METHODS
from qms.records.roles import STAFF
from qms.records.sections import WELDING
from qms.records.sharing import NOT_SHARED, Sharing
from qms.text import _

PARENT = "parent"
PIECES = {"welded": _("Welded"), PARENT: _("Parent sheet")}
SCOPE = ("procedure", "tested_on", "welded_on", "welder", "hull")
"""What the specimens of one test share. It decides which welds the test stands for."""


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
