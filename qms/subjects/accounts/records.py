"""People who sign in, and the tokens that their programs use. Secrets never enter the ledger."""

from collections.abc import Iterable
from datetime import date, datetime

from sqlmodel import Field

from qms.core.errors import Problem
from qms.core.roles import NOBODY, REVIEWERS, ROLE_NAMES, Role
from qms.core.text import _
from qms.rows import Row
from qms.storage import fields as f
from qms.storage.kinds import Record, kind


def _independent_auditor(row: "Account") -> Iterable[Problem]:
    if Role.AUDITOR in row.roles and len(row.roles) > 1:
        yield Problem(_("An auditor can have no other role"), "roles")


@kind(
    "accounts",
    _("Account"),
    _("Accounts"),
    listed=("username", "name", "roles", "disabled"),
    writers=NOBODY,
    readers=REVIEWERS,
    voidable=False,
    validate=_independent_auditor,
)
class Account(Record, table=True):
    username: str = f.code(_("User name"), lower=True, key=True, required=True)
    name: str = f.code(_("Full name"), required=True)
    roles: list[str] = f.many(f.choice(_("Roles"), ROLE_NAMES, required=True))
    expires_on: date | None = f.day(_("Last day of access"), future=True)
    disabled: bool | None = f.flag(_("Disabled"))
    password_changes: int | None = f.whole(_("Changes of password"), managed=True)
    """Each change adds a ledger entry, so the ledger shows who could have signed with this name, and from when."""


class Secret(Row, table=True):
    """A password's hash, a key or a code, by name."""

    name: str = Field(primary_key=True)
    value: str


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
