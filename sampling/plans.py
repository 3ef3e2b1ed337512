"""Finds the single sampling plan for a lot."""

from dataclasses import dataclass
from functools import cache

from sampling import tables
from sampling.terms import (
    AQLS,
    LEVELS,
    PERCENT_AQLS,
    Aql,
    SamplingError,
    Severity,
    read_aql,
    read_level,
    read_lot_size,
    read_severity,
)

_TABLES = {Severity.NORMAL: tables.TABLE_2_A, Severity.TIGHTENED: tables.TABLE_2_B, Severity.REDUCED: tables.TABLE_2_C}
_ARROWS = {"↓": 1, "↑": -1}


@dataclass(frozen=True)
class Plan:
    lot_size: int
    aql: str
    severity: Severity
    letter: str
    """The code letter of Table 1."""
    plan_letter: str
    """The row that the arrows lead to, from which `n` and `ac` both come."""
    n: int
    """The table's sample size, even when the lot is smaller."""
    ac: int

    @property
    def re(self) -> int:
        return self.ac + 1

    @property
    def inspect_all(self) -> bool:
        return self.n >= self.lot_size

    @property
    def sample_size(self) -> int:
        """How many items are in fact inspected."""
        return min(self.n, self.lot_size)

    @property
    def counts_nonconformities(self) -> bool:
        """Above AQL 10, one item may add several to the count."""
        return self.aql not in PERCENT_AQLS

    def accepts(self, count: int) -> bool:
        """The verdict on a whole sample."""
        if count < 0:
            raise SamplingError(f"A count of {count} cannot be true. Allowed: 0 or more.")
        if count > self.sample_size and not self.counts_nonconformities:
            most = self.sample_size
            raise SamplingError(f"A sample of {most} cannot hold {count} nonconforming items. Allowed: 0 to {most}.")
        return count <= self.ac

    def verdict(self, count: int, inspected: int) -> bool | None:
        """`False` as soon as Re is reached, `True` only once the whole sample is inspected, and `None` until then."""
        if not self.accepts(count):
            return False
        return True if inspected >= self.sample_size else None

    def one_step_tighter(self) -> "Plan":
        """The plan one column to the left, on the row of `plan_letter`."""
        if self.aql == AQLS[0]:
            raise SamplingError(f"No AQL is tighter than {self.aql}.")
        aql = AQLS[AQLS.index(self.aql) - 1]
        return Plan(self.lot_size, aql, self.severity, self.letter, *look_up(self.plan_letter, aql, self.severity))


def plan(lot_size: int | str, level: str = "I", aql: Aql = "1.0", severity: str = Severity.NORMAL) -> Plan:
    letter, column, table = code_letter(lot_size, level), read_aql(aql), read_severity(severity)
    return Plan(read_lot_size(lot_size), column, table, letter, *look_up(letter, column, table))


def code_letter(lot_size: int | str, level: str = "I") -> str:
    size, column = read_lot_size(lot_size), LEVELS.index(read_level(level))
    rows = (line.split() for line in reversed(tables.TABLE_1.strip().splitlines()[1:]))
    return next(letters[column] for least, _most, *letters in rows if size >= int(least))


def look_up(letter: str, aql: Aql, severity: str = Severity.NORMAL) -> tuple[str, int, int]:
    """The row, n and Ac of a cell of Table 2, with its arrow followed."""
    column = _columns(read_severity(severity))[read_aql(aql)]
    letters = [row[0] for row in column if row[2] != "-"]
    if letter not in letters:
        raise SamplingError(f"“{letter[:40]}” is not a code letter. Allowed: {', '.join(letters)}.")
    start = letters.index(letter)
    onward = column[start :: _ARROWS.get(column[start][2], 1)]
    return next((row, n, int(cell)) for row, n, cell in onward if cell.isdecimal())


@cache
def _columns(severity: Severity) -> dict[str, list[tuple[str, int, str]]]:
    """By AQL: the letter, sample size and cell of each row."""
    columns: dict[str, list[tuple[str, int, str]]] = {}
    for block in _TABLES[severity].strip().split("\n\n"):
        heading, *rows = (line.split() for line in block.splitlines())
        for letter, n, *cells in rows:
            for aql, cell in zip(heading[2:], cells, strict=True):
                columns.setdefault(aql, []).append((letter, int(n), cell))
    return columns
