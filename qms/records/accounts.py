"""People who sign in. Their secrets stand apart and never enter the ledger."""

from collections.abc import Iterable
from datetime import date

from sqlmodel import Field, SQLModel

from qms.errors import Problem
from qms.records import fields as f
from qms.records.kinds import Record, kind
from qms.records.roles import NOBODY, REVIEWERS, ROLE_NAMES, Role
from qms.text import _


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
    """Counted so that the ledger shows who could have signed in this name, and from when."""


class Secret(SQLModel, table=True):
    """A password's hash, a key or a code, by name."""

    name: str = Field(primary_key=True)
    value: str
