"""Who may do what."""

from dataclasses import dataclass
from enum import StrEnum

from qms.core.errors import Forbidden
from qms.core.text import _, joined


class Role(StrEnum):
    BUILDER = "builder"
    QA = "qa"
    AUDITOR = "auditor"
    ADMIN = "admin"


ROLE_NAMES = {
    Role.BUILDER: _("Builder"),
    Role.QA: _("QA manager"),
    Role.AUDITOR: _("Auditor"),
    Role.ADMIN: _("Administrator"),
}

Roles = frozenset[Role]
EVERYONE: Roles = frozenset(Role)
STAFF: Roles = frozenset({Role.BUILDER, Role.QA, Role.ADMIN})
OFFICE: Roles = frozenset({Role.QA, Role.ADMIN})
REVIEWERS: Roles = frozenset({Role.QA, Role.ADMIN, Role.AUDITOR})
QA: Roles = frozenset({Role.QA})
ADMIN: Roles = frozenset({Role.ADMIN})
NOBODY: Roles = frozenset()


@dataclass(frozen=True)
class Actor:
    """Whom the ledger names for a write."""

    name: str
    roles: Roles

    def may(self, roles: Roles) -> bool:
        return not self.roles.isdisjoint(roles)

    def require(self, roles: Roles) -> None:
        if not self.may(roles):
            if not roles:
                raise Forbidden(_("These records cannot be entered or changed in this way"))
            raise Forbidden(_("This needs the role: {roles}", roles=joined(ROLE_NAMES[r] for r in Role if r in roles)))
