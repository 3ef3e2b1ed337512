"""Finds and reads the files at the paths that a command was given."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from qms.core.errors import Problem, Refused
from qms.core.text import _
from qms.intake import limits
from qms.intake.sheets.options import Source
from qms.intake.sheets.tables import Notice

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
# Files that operating systems and open spreadsheets leave in a folder.
_LITTER = (".", "~$", "thumbs.db", "desktop.ini", "readme")


def files_in(paths: Iterable[Path]) -> tuple[list[Path], list[Notice]]:
    files, notices, problems = [], [], []
    for path in paths:
        if path.is_dir():
            inside = [each for each in sorted(path.iterdir()) if not each.name.lower().startswith(_LITTER)]
            tables = [each for each in inside if each.is_file() and each.suffix.lower() in SUFFIXES]
            files += tables
            notices += [
                Notice(str(each), _("Passed over, as it is no spreadsheet")) for each in inside if each not in tables
            ]
            if not tables:
                problems.append(Problem(_("This folder holds no CSV file or workbook"), location=str(path)))
        elif path.exists():
            files.append(path)
        else:
            problems.append(Problem(_("There is no such file or folder"), location=str(path)))
    if problems:
        raise Refused(problems)
    return list(dict.fromkeys(files)), notices


def sources_of(files: list[Path]) -> Iterator[Source]:
    """Read the files one at a time. Stop one byte past the size limit, which is enough to refuse the file."""
    names = Counter(file.name for file in files)
    for file in files:
        with file.open("rb") as stream:
            yield Source(file.name if names[file.name] == 1 else str(file), stream.read(limits.MOST_BYTES + 1))
