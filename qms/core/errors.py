"""Errors whose message is meant for the user."""

from collections.abc import Iterable
from dataclasses import dataclass

from qms.core.text import Text, _


class HullbookError(Exception):
    """The work was not done, and nothing was stored."""


class Forbidden(HullbookError):
    """This role may not do that."""


class NotFound(HullbookError):
    """There is no such record."""


@dataclass(frozen=True)
class Problem:
    """One reason for a refusal. `column` is a form field or a file's column. `location` is a file and row."""

    message: Text
    column: str = ""
    location: str = ""
    stale: bool = False
    """True if the input was valid, but a record changed after the user's page was shown."""

    def __str__(self) -> str:
        # An import sorts by `location`, so it is stored in English and translated only here.
        name, in_row, number = self.location.rpartition(", row ")
        location = str(_("{name}, row {number}", name=name, number=number)) if in_row else self.location
        where = ", ".join(filter(None, [location, self.column and str(_("column {name}", name=self.column))]))
        return f"{where}: {self.message}" if where else str(self.message)


class Refused(HullbookError):
    """Invalid input, with every problem that was found in it."""

    def __init__(self, problems: Text | Iterable[Problem], column: str = "") -> None:
        self.problems = [Problem(problems, column)] if isinstance(problems, Text) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
