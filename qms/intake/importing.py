"""Turns CSV files into drafts. Files are read whole before the write lock is taken."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from qms.errors import HullbookError, Problem, Refused
from qms.records.kinds import Kind, kinds
from qms.text import Text, _
from qms.yard.changes import Draft

# An export guards text that a spreadsheet would run as a formula with this mark.
_GUARDED = re.compile(r"'(?='*[=+\-@])")


@dataclass
class Intake:
    drafts: list[Draft] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def read_paths(paths: Iterable[Path], kind: Kind | None = None, reason: str = "") -> Intake:
    intake = Intake()
    for path in paths:
        files = sorted(path.glob("*.csv")) if path.is_dir() else [path]
        if not files:
            intake.problems.append(Problem(_("This folder holds no CSV file"), place=str(path)))
        for file in files:
            try:
                intake.drafts += _drafts(file, kind, reason, intake)
            except (OSError, UnicodeError, csv.Error, HullbookError) as error:
                intake.problems.append(Problem(_("It cannot be read: {cause}", cause=error), place=file.name))
    if intake.problems:
        raise Refused(intake.problems)
    return intake


def _drafts(file: Path, kind: Kind | None, reason: str, intake: Intake) -> Iterator[Draft]:
    rows = csv.reader(io.StringIO(file.read_bytes().decode("utf-8-sig"), newline=""), strict=True)
    header = [name.strip().lower() for name in next(rows, [])]
    kind = kind or kinds().get(file.stem.lower()) or _kind_by_columns(header)
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise Refused(_("The column {column} appears twice", column=twice[0]))
    known = [name for name in header if kind.spec_for(name)]
    for name in header:
        if name not in known:
            intake.notices.append(_("{file}: the column “{column}” was ignored", file=file.name, column=name))
    for number, row in enumerate(rows, start=2):
        place = f"{file.name}, row {number}"
        if any(cell.strip() for cell in row[len(header) :]):
            intake.problems.append(Problem(_("The row has more values than the header has columns"), place=place))
        elif any(cell.strip() for cell in row):
            cells = {n: c[1:] if _GUARDED.match(c) else c for n, c in zip(header, row, strict=False) if n in known}
            yield Draft(kind, cells, place, reason)


def _kind_by_columns(header: list[str]) -> Kind:
    fitting = [kind for kind in kinds().values() if kind.writers and set(kind.required) <= set(header)]
    scores = {kind: sum(bool(kind.spec_for(name)) for name in header) for kind in fitting}
    best = [kind for kind, score in scores.items() if score == max(scores.values())]
    if len(best) != 1:
        raise Refused(_("Its name and columns do not tell what kind of record it holds. Give --kind"))
    return best[0]
