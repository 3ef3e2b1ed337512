"""The sections of the audit report, and what they share."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from qms.reports.pack.period import Period
from qms.reports.pack.results import Results
from qms.reports.pdf import blocks
from qms.reports.pdf.blocks import Block
from qms.reports.wording import record_table
from qms.storage.kinds import kinds

MOST_RECORDS = 300


class Source:
    """What a section is written from. It notes which kinds were shown, so that the last section shows the rest."""

    def __init__(self, period: Period, results: Results) -> None:
        self.period, self.results, self.tx = period, results, period.tx
        self.shown: set[str] = set()

    def take(self, kind_name: str) -> list[Any]:
        self.shown.add(kind_name)
        return self.period.records[kind_name]

    def listed(
        self, kind_name: str, fields: Sequence[str] = (), rows: list[Any] | None = None, most: int = MOST_RECORDS
    ) -> Iterator[Block]:
        """A kind's records as a table under its name, if there are any."""
        if rows := self.take(kind_name) if rows is None else rows:
            kind = kinds()[kind_name]
            yield blocks.heading(f"{kind.plural} ({len(rows)})", 2)
            yield record_table(self.tx, kind, rows, fields, partial(self.results.verdict_of, kind), most)
