"""Troubles of the database that pass, in the yard's words."""

from qms.core.errors import HullbookError
from qms.core.text import Text, _

BUSY = _("Hullbook is busy with other work, such as a long import, so nothing was stored. Try again in a moment")
FULL = _("The disk is full or cannot be written, so nothing was stored. Make room on it, then try again")
LOST = _("Hullbook cannot reach the yard's database. It carries on by itself once the database is back")
DAMAGED = _("The yard's database is damaged. Keep its files, and restore the latest backup into a new folder")
OUTDATED = _("Another Hullbook has upgraded this yard, so nothing was stored. Upgrade this one and start it again")


class Unavailable(HullbookError):
    """The input was not at fault, and may be sent again. `cause` may name hosts, so error pages leave it out."""

    def __init__(self, message: Text, cause: object = "") -> None:
        super().__init__(message)
        self.message, self.cause = message, " ".join(str(cause).split())

    def __str__(self) -> str:
        return f"{self.message} ({self.cause})" if self.cause else str(self.message)
