"""Tests of the cured laminate, one row a specimen (FIN 3.4)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from qms.errors import Problem
from qms.records import fields as f
from qms.records.designs import LAMINATED
from qms.records.instruments import TESTING_MACHINE
from qms.records.kinds import Record, kind
from qms.records.roles import STAFF
from qms.records.sections import LAMINATING
from qms.records.sharing import Sharing
from qms.rules.laminates import GLASS_CONTENT, PROPERTIES
from qms.text import _

ITS_HULL, A_RUN, ITS_TYPE = "hull", "run", "type"
SCOPES = {ITS_HULL: _("This hull"), A_RUN: _("A run of hulls"), ITS_TYPE: _("Every hull of its type")}


def _possible(row: Any) -> Iterator[Problem]:
    if row.property == GLASS_CONTENT and row.value is not None and row.value > 100:
        yield Problem(_("{value} cannot be true: the most is {limit}", value=row.value, limit=100), "value")
    for end in ("run_from", "run_to"):
        if row.stands_for == A_RUN and getattr(row, end) is None:
            yield Problem(_("A run needs its first and its last hull"), end)
        elif row.stands_for in (None, ITS_HULL) and getattr(row, end) is not None:
            yield Problem(_("Only a test that stands for a run names a first and a last hull"), end)


@kind(
    "laminate-tests",
    _("Laminate specimen"),
    _("Laminate specimens"),
    section=LAMINATING,
    about=_("One specimen of a test of strength, stiffness or glass content."),
    listed=("hull", "tested_on", "test", "property", "specimen", "value"),
    writers=STAFF,
    when="tested_on",
    validate=_possible,
    applies=[LAMINATED],
    sharing=Sharing(
        unread="laboratory source_file obtained",
        reach=("hull",),
        places="stands_for run_from run_to",
        group=("hull", "tested_on", "test"),
        judged_as="hulls",
        when=lambda specimens: any(row.stands_for in (A_RUN, ITS_TYPE) for row in specimens),
    ),
    may_predate_hull=True,
    judged_with_hull=True,
)
class Specimen(Record, table=True):
    __tablename__ = "laminate_specimen"

    hull: str = f.ref(
        _("Hull"), "hulls", key=True, required=True, help=_("The hull that the specimens came from or were made with.")
    )
    tested_on: date = f.day(_("Tested on"), key=True, required=True)
    test: str | None = f.code(_("Test number"), key=True, help=_("Tells apart two tests of one hull on one day."))
    property: str = f.choice(
        _("Property"), {name: each.label for name, each in PROPERTIES.items()}, key=True, required=True
    )
    specimen: str = f.code(_("Specimen"), key=True, required=True)
    value: Decimal | None = f.number(
        _("Value"), help=_("In MPa, or in % by weight for glass content."), measured_with=TESTING_MACHINE
    )
    stands_for: str | None = f.choice(_("Stands for"), SCOPES, index=True, group=_("Hulls that the test stands for"))
    run_from: str | None = f.ref(_("First hull of the run"), "hulls")
    run_to: str | None = f.ref(_("Last hull of the run"), "hulls")
    laboratory: str | None = f.code(_("Laboratory"), group=_("Source"))
    source_file: str | None = f.file(_("Report or machine's file"), aliases=("report", "report_file"))
    obtained: str | None = f.prose(_("How the value was obtained"), longest=2000)
    instruments: list[str] | None = f.instruments()
