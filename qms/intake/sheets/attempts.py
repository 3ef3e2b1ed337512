"""An import that is shown first, and stored only if it still does what was shown."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field

from sqlmodel import col

from qms.errors import HullbookError, Problem, Refused
from qms.intake.importing import Intake, Progress, read_sources
from qms.intake.sheets.entering import enter
from qms.intake.sheets.options import Options, Source
from qms.records.derived import HullState, Status
from qms.records.roles import Actor
from qms.text import Text, _, verbatim
from qms.yard.book import Book
from qms.yard.changes import Saved, VerdictChange
from qms.yard.settling import settle
from qms.yard.yard import Yard

SAMPLE_ROWS = 5


@dataclass
class Attempt:
    intake: Intake
    problems: list[Problem] = field(default_factory=list)
    saved: Saved | None = None
    verdicts: list[VerdictChange] = field(default_factory=list)
    newly_held: int = 0
    digest: str = ""
    """Stands for the options and for all that the import does."""
    stored: bool = False
    outdated: bool = False
    """It was to be stored, but would have done something other than was shown."""

    @classmethod
    def failed(cls, message: Text) -> "Attempt":
        return cls(Intake(), [Problem(message)])

    @property
    def verdict_counts(self) -> Counter[str]:
        return Counter(change.after for change in self.verdicts)


class _Undo(Exception):
    pass


def attempt(
    yard: Yard, actor: Actor, sources: list[Source], options: Options, seen: str, progress: Progress
) -> Attempt:
    """Stores it only if its digest is `seen`."""
    with yard.read() as reader:
        outcome = Attempt(read_sources(reader, actor, sources, options, progress))
    progress(_("Checking {count} rows", count=sum(len(table.drafts) for table in outcome.intake.taken)))
    try:
        with yard.write(actor) as book:
            _try(book, outcome, options, progress)
            if outcome.digest != seen:
                raise _Undo
            progress(_("Storing"))
        outcome.stored = True
    except _Undo:
        outcome.outdated = bool(seen)
    except Refused as refusal:
        outcome.problems = refusal.problems
    except HullbookError as error:
        outcome.problems = [Problem(verbatim(error))]
    for table in outcome.intake.tables:
        del table.drafts[SAMPLE_ROWS:]
    return outcome


def _try(book: Book, outcome: Attempt, options: Options, progress: Progress) -> None:
    is_held = col(HullState.status) == Status.HELD.value
    held = book.count(HullState, is_held)
    outcome.saved = enter(book, outcome.intake)._replace(keys=[])
    progress(_("Judging"))
    settle(book)
    outcome.verdicts, outcome.newly_held = book.verdict_changes, book.count(HullState, is_held) - held
    effects = (options, outcome.saved, sorted(change[:5] for change in outcome.verdicts))
    outcome.digest = hashlib.sha256(repr(effects).encode()).hexdigest()
