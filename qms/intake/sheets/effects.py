"""What an import does to the yard, as it is shown before and after."""

import hashlib
import json
from collections import Counter
from typing import NamedTuple

from qms.core.text import Text, _
from qms.gate.assessment import tally
from qms.gate.recompute import recompute
from qms.intake.sheets.entering import enter
from qms.intake.sheets.importing import Intake, Progress
from qms.intake.sheets.options import Options
from qms.storage.derived import Status
from qms.storage.row_changes import VerdictChange
from qms.storage.write import WriteTransaction

SAMPLE_ROWS, _MOST_VERDICTS = 5, 200


class Effects(NamedTuple):
    added: int
    updated: int
    unchanged: int
    newly_held: int
    kinds: list[str]
    verdict_counts: dict[str, int]
    digest: str
    """A hash of all that the preview shows. An import is committed only if it still gives the same hash."""
    verdicts: list[VerdictChange]
    """The first `_MOST_VERDICTS` changes of verdict, with failures first."""
    warnings: list[Text]

    def dump(self) -> str:
        return json.dumps(self, default=Text.dump)

    @classmethod
    def load(cls, dumped: str) -> "Effects":
        *plain, verdicts, warnings = json.loads(dumped)
        changes = [VerdictChange._make([*change, Text.load(message)]) for *change, message in verdicts]
        return cls._make([*plain, changes, list(map(Text.load, warnings))])


def carry_out(tx: WriteTransaction, intake: Intake, options: Options, progress: Progress) -> Effects:
    """Enter the records and judge them. The caller decides whether to commit."""
    held = tally(tx)[Status.HELD]
    counts = enter(tx, intake)[:3]
    progress(_("Judging"))
    recompute(tx)
    verdicts = sorted(tx.verdict_changes, key=lambda change: change.after)
    samples = [draft.cells for table in intake.taken for draft in table.drafts[:SAMPLE_ROWS]]
    shown = (options, counts, samples, sorted(change[:5] for change in verdicts))
    return Effects(
        *counts,
        newly_held=tally(tx)[Status.HELD] - held,
        kinds=list(dict.fromkeys(table.kind.name for table in intake.taken if table.kind)),
        verdict_counts=Counter(change.after for change in verdicts),
        digest=hashlib.sha256(repr(shown).encode()).hexdigest(),
        verdicts=verdicts[:_MOST_VERDICTS],
        warnings=intake.warnings,
    )
