"""Thickness measured on a hull that was cut into sections."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from qms.core.errors import Problem
from qms.core.roles import STAFF
from qms.core.standards import OF_POLYETHYLENE
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import PRODUCTION, Sharing
from qms.storage.kinds import Record, kind
from qms.subjects.calibration.records import GAUGE
from qms.subjects.cutups.rules import zone_meant


def _zone_is_plain(row: "CutupPoint") -> Iterator[Problem]:
    """Refuses a misspelt zone, because a thin point in that zone would not be judged."""
    if meant := zone_meant(row.zone):
        message = _(
            "Write “{zone}” as {meant}, so that it is judged. The point can name the place", zone=row.zone, meant=meant
        )
        yield Problem(message, "zone")


@kind(
    "cutups",
    _("Cut-up point"),
    _("Cut-up points"),
    section=PRODUCTION,
    about=_("One measured point of a hull that was cut up."),
    listed=("hull", "zone", "point", "thickness_mm", "pore_pct", "measured_on"),
    writers=STAFF,
    when="measured_on",
    validate=_zone_is_plain,
    applies=[OF_POLYETHYLENE],
    sharing=Sharing(reach=("hull",), group=("hull",), answers=("cutup.frequency",)),
    scraps_hull=True,
    may_predate_hull=True,
)
class CutupPoint(Record, table=True):
    __tablename__ = "cutup_point"

    hull: str = f.ref(_("Hull"), "hulls", key=True, required=True)
    measured_on: date = f.day(_("Measured on"), required=True)
    zone: str = f.code(_("Zone"), lower=True, key=True, required=True, help=_("bottom, side, deck or inner"))
    point: str = f.code(_("Point"), key=True, required=True)
    thickness_mm: Decimal | None = f.number(_("Thickness"), "mm", measured_with=GAUGE)
    pore_pct: Decimal | None = f.percent(_("Pore content"))
    structural: bool | None = f.flag(_("Structural part"), help=_("For pore content. Blank counts as yes."))
    instruments: list[str] | None = f.instruments()
