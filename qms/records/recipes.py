"""Approved moulding processes. A new version is a new recipe with a later first day."""

from datetime import date
from decimal import Decimal

from qms.records import fields as f
from qms.records.kinds import Record, in_order, kind
from qms.records.sections import DESIGNS
from qms.text import _


@kind(
    "recipes",
    _("Recipe"),
    _("Recipes"),
    section=DESIGNS,
    about=_("The approved moulding process. A hull is judged by the latest recipe valid on the day it was moulded."),
    listed=("recipe", "type", "valid_from", "powder_kg", "moulding_min", "cooling_min"),
    sets_limits=True,
    validate=in_order("powder_kg", "powder_max_kg"),
)
class Recipe(Record, table=True):
    recipe: str = f.key(_("Recipe"), help=_("Give each version its own code, such as R360-B."))
    type: str = f.ref(_("Hull type"), "types", required=True)
    valid_from: date = f.day(_("Valid from"), future=True, required=True)
    powder_kg: Decimal | None = f.number(_("Powder"), "kg", low="0.1", group=_("Charge"))
    powder_max_kg: Decimal | None = f.number(_("Most powder"), "kg", help=_("Blank for no upper limit."))
    temperatures: dict[str, Decimal] | None = f.family(
        "temp_{}_c", f.celsius(_("Temperature"), group=_("Measuring points"))
    )
    sintering_min: Decimal | None = f.number(_("Sintering time"), "min", group=_("Times and rotation"))
    after_sintering_min: Decimal | None = f.number(_("After-sintering time"), "min")
    moulding_min: Decimal | None = f.number(_("Moulding time"), "min")
    cooling_min: Decimal | None = f.number(_("Cooling time"), "min")
    cooling_tolerance_min: Decimal | None = f.number(
        _("Cooling tolerance"), "min", help=_("Blank for the rulebook's tolerance.")
    )
    major_rpm: Decimal | None = f.number(_("Major axis speed"), "rpm")
    minor_rpm: Decimal | None = f.number(_("Minor axis speed"), "rpm")
    notes: str | None = f.notes()
