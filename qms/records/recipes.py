"""Approved moulding processes. A new version is a new recipe with a later first day."""

from datetime import date
from decimal import Decimal

from qms.records import fields as f
from qms.records.designs import ROTOMOULDED
from qms.records.kinds import Record, in_order, kind
from qms.records.relevance import Relevance
from qms.records.sections import DESIGNS
from qms.records.sharing import Sharing
from qms.rules.standards import UNCLASSED
from qms.text import _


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
