"""Tokens with which programs use the API. The ledger tells who had one, and never holds the token or its hash."""

from datetime import date, datetime

from qms.records import fields as f
from qms.records.kinds import Record, kind
from qms.records.roles import NOBODY, REVIEWERS, ROLE_NAMES
from qms.text import _


@kind(
    "tokens",
    _("API token"),
    _("API tokens"),
    listed=("number", "name", "account", "role", "expires_on", "revoked_at"),
    writers=NOBODY,
    readers=REVIEWERS,
    voidable=False,
    numbered="TK",
)
class Token(Record, table=True):
    __tablename__ = "api_token"

    number: str = f.key(_("Number"))
    name: str = f.code(_("Used by"), required=True, help=_("The device or program, such as Oven 1."))
    account: str = f.ref(_("Account"), "accounts", required=True)
    role: str = f.choice(_("Role"), ROLE_NAMES, required=True)
    expires_on: date | None = f.day(_("Last day of access"), future=True)
    revoked_at: datetime | None = f.moment(_("Revoked"), managed=True)
