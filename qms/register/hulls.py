"""The hull record, which begins a welded or laminated hull."""

from datetime import date

from qms.core.roles import STAFF
from qms.core.standards import LAMINATED, WELDED
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import PRODUCTION, Sharing
from qms.storage.kinds import Record, kind

_PLACE = "type mould built_on"
NUMBER_ALIASES = ("hull_number", "hull_no", "production_number")


@kind(
    "hulls",
    _("Hull"),
    _("Hulls"),
    section=PRODUCTION,
    about=_("Starts a welded or laminated hull. A moulded hull needs only its moulding record."),
    listed=("hull", "type", "mould", "built_on"),
    writers=STAFF,
    when="built_on",
    applies=[(WELDED, LAMINATED)],
    sharing=Sharing(only=_PLACE, places=_PLACE, reach=("type",), judged_as="cutups"),
    begins_hull=True,
)
class Hull(Record, table=True):
    hull: str = f.key(_("Production number"), aliases=NUMBER_ALIASES)
    type: str = f.ref(_("Hull type"), "types", required=True)
    mould: str | None = f.ref(_("Mould"), "moulds", aliases=("mold",))
    built_on: date = f.day(_("Built on"), required=True)
    notes: str | None = f.notes()
