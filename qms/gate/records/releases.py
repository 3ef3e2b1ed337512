"""Signed releases, and the fact that a hull has left the yard."""

from datetime import date, datetime

from sqlmodel import Field

from qms.core.roles import NOBODY, QA
from qms.core.text import _
from qms.register.hulls import NUMBER_ALIASES
from qms.rows import Row
from qms.storage import fields as f
from qms.storage.declarations import ALWAYS, NOT_SHARED, QUALITY
from qms.storage.kinds import Record, kind

MEANING = _("I have reviewed this hull's records. It meets the requirements, or has a disposition, and may leave.")


Line = dict[str, str]
"""A check at the time of signing, in English.

The keys are rule, title, verdict and message. The message ends with the clause. A check that did not pass also has
disposition, action and nonconformity, and may have concession.
"""


@kind(
    "signed-checks",
    _("Signed checks"),
    _("Signed checks"),
    listed=("number", "signed_at"),
    writers=NOBODY,
    when="signed_at",
    voidable=False,
    numbered="SG",
)
class SignedChecks(Record, table=True):
    """The checks of the subjects that a released hull depends on. Hulls with identical checks share one record."""

    __tablename__ = "signed_checks"

    number: str = f.key(_("Number"))
    signed_at: datetime = f.moment(_("First signed"), required=True)
    checks: list[Line] = f.data(_("Checks as they stood"), required=True, managed=True)
    """Each line also has the keys subject_kind and subject."""
    sha256: str = f.code(_("SHA-256"), required=True, managed=True, index=True)


@kind(
    "releases",
    _("Release"),
    _("Releases"),
    section=QUALITY,
    about=_("A QA manager's signature for each hull, with its checks as they stood."),
    listed=("hull", "released_at", "customer", "cin", "signed_by"),
    searched=("cin", "customer"),
    writers=NOBODY,
    when="released_at",
    signed=True,
)
class Release(Record, table=True):
    __tablename__ = "hull_release"

    hull: str = f.ref(_("Hull"), "hulls", key=True, required=True)
    released_at: datetime = f.moment(_("Released"), required=True, index=True)
    signed_by: str = f.code(_("Signed by"), required=True)
    meaning: str = f.prose(_("Meaning of the signature"), required=True)
    customer: str = f.code(_("Customer"), required=True)
    cin: str | None = f.code(_("Craft identification number"), index=True)
    checks: list[Line] = f.data(_("Checks as they stood"), required=True, managed=True)
    """The hull's own checks."""
    shared_checks: str | None = f.ref(_("Checks of what it rests on"), "signed-checks", managed=True)


@kind(
    "departures",
    _("Departure"),
    _("Departures"),
    section=QUALITY,
    about=_("When each hull left the yard, and for whom. One that left before the yard's start date is history."),
    listed=("hull", "left_on", "customer"),
    searched=("customer",),
    writers=QA,
    when="left_on",
    sharing=NOT_SHARED,
    may_predate_hull=True,
    applies=ALWAYS,
)
class Departure(Record, table=True):
    hull: str = f.ref(_("Hull"), "hulls", key=True, required=True, aliases=NUMBER_ALIASES)
    left_on: date = f.day(_("Left on"), required=True, index=True, aliases=("delivered_on", "shipped_on"))
    customer: str | None = f.code(_("Customer"))
    notes: str | None = f.notes()


class Recall(Row, table=True):
    """A hull on the recall list. Like a status, this is derived from the records and is not in the ledger."""

    key: str = Field(primary_key=True)
