from datetime import date
from decimal import Decimal

from qms.core.roles import STAFF
from qms.core.standards import LAMINATED
from qms.core.text import _
from qms.storage import fields as f
from qms.storage.declarations import NOT_SHARED, QUALITY
from qms.storage.kinds import Record, kind


@kind(
    "keel-bolt-checks",
    _("Keel-bolt check"),
    _("Keel-bolt checks"),
    section=QUALITY,
    listed=("hull", "checked_on", "torque_nm"),
    writers=STAFF,
    when="checked_on",
    applies=[LAMINATED],
    sharing=NOT_SHARED,
)
class KeelBoltCheck(Record, table=True):
    __tablename__ = "keel_bolt_check"

    hull: str = f.ref(_("Hull"), "hulls", key=True, required=True)
    checked_on: date = f.day(_("Checked on"), required=True)
    torque_nm: Decimal | None = f.number(_("Lowest torque"), "N m")
