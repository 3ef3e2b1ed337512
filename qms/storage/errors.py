"""Database outages, with messages that a yard's users can understand."""

from qms.core.errors import HullbookError
from qms.core.text import Text, _

BUSY = _("Hullbook is busy with other work, such as a long import, so nothing was stored. Try again in a moment")
FULL = _("The disk is full or cannot be written, so nothing was stored. Make room on it, then try again")
LOST = _("Hullbook cannot reach the yard's database. It carries on by itself once the database is back")
DAMAGED = _("The yard's database is damaged. Keep its files, and restore the latest backup into a new folder")
OUTDATED = _("Another Hullbook has upgraded this yard, so nothing was stored. Upgrade this one and start it again")


class Unavailable(HullbookError):
    """The database failed, so the same input may be sent again. Error pages omit `cause`, which may name hosts."""

    def __init__(self, message: Text, cause: object = "") -> None:
        super().__init__(message)
        self.message, self.cause = message, " ".join(str(cause).split())

    def __str__(self) -> str:
        return f"{self.message} ({self.cause})" if self.cause else str(self.message)
