"""Finds the kind of record that a grid holds, and the row that is its header."""

import re
from collections.abc import Iterable
from pathlib import PurePath

from qms.core.errors import Refused
from qms.core.text import _, joined
from qms.intake.cells import Row
from qms.intake.grids import Grid
from qms.intake.sheets.matching import Matcher
from qms.intake.sheets.units import folded
from qms.storage.kinds import Kind, kinds

_MOST_ROWS_ABOVE = 50
_LETTERS = re.compile(r"[^\W\d_]{2}")


def kind_called(name: str) -> Kind | None:
    """The kind with this name or label."""
    by_name = [kind for kind in kinds().values() if folded(kind.name) == folded(name)]
    by_label = [kind for kind in kinds().values() if folded(name) in _names(kind)]
    return by_name[0] if by_name else by_label[0] if len(by_label) == 1 else None


def kind_in(grid: Grid, matcher: Matcher, one_of_many: bool) -> Kind:
    """Recognise the kind from the sheet's or file's name, or else from the columns.

    If several kinds fit the columns equally well, part of a name decides, as in `lots 2026`.
    """
    stem = PurePath(grid.file).stem
    if named := kind_called(grid.sheet) or (None if one_of_many else kind_called(stem)):
        return named
    rows = [row for row in grid.rows[:_MOST_ROWS_ABOVE] if len(_words(row)) > 1]
    words = f"_{folded(grid.sheet)}_{folded(stem)}_"
    ranks = {}
    for kind in kinds().values():
        row = max(rows, key=lambda row: len(_columns(kind, row, matcher)), default=Row(0, []))
        columns = _columns(kind, row, matcher)
        whole, hinted = (
            columns >= set(kind.required) > needed_keys(kind),
            any(f"_{name}_" in words for name in _names(kind)),
        )
        mostly = len(columns) > max(len(_words(row)) / 2, 1)
        if columns >= needed_keys(kind) and (mostly or hinted or (columns >= set(kind.required) and len(columns) > 2)):
            ranks[kind] = (len(columns), hinted, whole, bool(kind.writers))
    best = [kind for kind, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) > 1:
        raise Refused(_("It could hold {kinds}. Choose the kind (--kind)", kinds=joined((k.name for k in best), " / ")))
    if not best:
        raise Refused(_("Its name and columns do not tell what kind of record it holds. Choose the kind (--kind)"))
    return best[0]


def header_in(grid: Grid, kind: Kind, matcher: Matcher) -> int:
    """Return the index of the first row that names the most fields. If no row names any, use the first widest row."""
    rows = grid.rows[:_MOST_ROWS_ABOVE]
    scores = [len(_columns(kind, row, matcher)) for row in rows]
    if not any(scores):
        scores = [len(row.cells) for row in rows]
    return scores.index(max(scores))


def has_keys(grid: Grid, kind: Kind, matcher: Matcher) -> bool:
    return _columns(kind, grid.rows[header_in(grid, kind, matcher)], matcher) >= needed_keys(kind)


def needed_keys(kind: Kind) -> set[str]:
    return set(kind.keys) & set(kind.required)


def _names(kind: Kind) -> Iterable[str]:
    names = {
        folded(name) for name in (kind.name, kind.name.removesuffix("s"), kind.plural.english, kind.singular.english)
    }
    return names | {name.replace("mould", "mold") for name in names}


def _words(row: Row) -> list[str]:
    return [cell for cell in row.cells if isinstance(cell, str) and len(cell) < 200 and _LETTERS.search(cell)]


def _columns(kind: Kind, row: Row, matcher: Matcher) -> set[str]:
    return {reading.column for word in _words(row) if (reading := matcher.reading(kind, word))}
