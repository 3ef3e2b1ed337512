"""The specimens in a testing machine's file: a curve for each, a table of results, or both."""

import re
from pathlib import PurePath
from typing import NamedTuple

from qms.core.errors import Refused
from qms.core.text import _
from qms.intake.cells import Row, text_of
from qms.intake.grids import Grid
from qms.intake.instruments.figures import Figures
from qms.intake.instruments.reading import about, grids_of, read_table
from qms.intake.instruments.recording import NO_ANSWERS, Answers, Channel, Question
from qms.intake.instruments.stated import PEAK, Fact, Stated, read_stated, role_of
from qms.intake.instruments.tables import Table, find_tables
from qms.intake.instruments.words import FORCE, LENGTH, STRAIN, STRESS, TIME, folded, quantity_named

TENSILE, FLEXURAL, ANOTHER = "tensile", "flexural", "another"
CURVE_PEAK, CURVE_STRESS = "curve-peak", "curve-stress"
MOST_SPECIMENS = 200
_MODES = {
    TENSILE: r"tensile|\btension|\bzug|\btraction|tarik|引張",
    FLEXURAL: r"flex(ur|ion)|bend|bieg|lentur|曲げ",
    ANOTHER: r"compress|shear|\bilss\b|\bpeel|圧縮",
}


class Specimen(NamedTuple):
    file: str
    label: str
    facts: dict[str, list[Fact]]
    modes: frozenset[str]
    """The kinds of test that the file mentions."""


def modes_in(text: str) -> frozenset[str]:
    words = folded(text)
    return frozenset(mode for mode, form in _MODES.items() if re.search(form, words))


def read_specimens(name: str, content: bytes, answers: Answers = NO_ANSWERS) -> list[Specimen]:
    with about(name):
        sheets = [_of_grid(grid, answers) for grid in grids_of(name, content)]
        # Sheets of results and sheets of curves describe the same specimens, so use the results if there are any.
        results = [found for found in sheets if any(set(each.facts) - {CURVE_PEAK, CURVE_STRESS} for each in found)]
        found = [each for sheet in results or sheets for each in sheet]
        if not found:
            raise Refused(_("It holds neither a result with its unit nor a curve of force"))
        if len(found) > MOST_SPECIMENS:
            raise Refused(_("It has more than {most} specimens. Export one test at a time", most=MOST_SPECIMENS))
    unnamed = [PurePath(name).stem] if len(found) == 1 else [str(number) for number in range(1, len(found) + 1)]
    return [each._replace(label=each.label or label) for each, label in zip(found, unnamed, strict=True)]


def _of_grid(grid: Grid, answers: Answers) -> list[Specimen]:
    figures, curves = Figures(grid, answers.decimal_mark), [table for table in find_tables(grid) if _is_curve(table)]
    plotted = {row.number for curve in curves for row in curve.rows}
    rest = [row for row in grid.rows if row.number not in plotted]
    modes = modes_in(" ".join(text_of(cell) for row in rest[:500] for cell in row.cells))
    peaks = [_peaks(curve, figures, answers) for curve in curves]
    lines, listed = read_stated(rest, figures)
    if len(curves) > 1 and len(listed) < len(curves):
        # Each curve has its own preamble above it.
        found = [
            each
            for curve, own in zip(curves, peaks, strict=True)
            for each in _joined(*read_stated(_preamble(curve, curves, rest), figures), own)
        ]
    else:
        found = _joined(lines, listed, [peak for own in peaks for peak in own])
    return [Specimen(grid.file, each.label, each.facts, modes) for each in found]


def _preamble(curve: Table, curves: list[Table], rest: list[Row]) -> list[Row]:
    first = curve.rows[0].number
    after = max((other.rows[-1].number for other in curves if other.rows[-1].number < first), default=0)
    return [row for row in rest if after < row.number < first]


def _is_curve(table: Table) -> bool:
    """Whether the table has force or stress against time or travel, and no column typical of a table of results."""
    measured = set()
    for column in table.columns:
        role, unit = role_of(column.name, column.heading.unit), column.heading.unit
        if role not in (None, PEAK) or re.search(r"max|peak|\bat\b|最大|^specimen", column.words):
            return False
        measured |= {quantity_named(column.name), unit and unit.quantity}
    return bool(measured & {FORCE, STRESS}) and bool(measured & {TIME, LENGTH, STRAIN}) and len(table.rows) > 2


def _peaks(curve: Table, figures: Figures, answers: Answers) -> list[dict[str, list[Fact]]]:
    """Return the peak values of each specimen in the table. Some machines put several curves side by side."""
    channels = read_table(curve, figures, answers._replace(time_unit=answers.time_unit or "s")).channels
    forces = [channel for channel in channels if channel.quantity == FORCE]
    stresses = [channel for channel in channels if channel.quantity == STRESS and channel.unit]
    if unknown := next((channel for channel in forces if channel.unit is None), None):
        raise Question(_("The file does not give the unit of {name}", name=unknown.name), "force_unit")
    found = [{CURVE_PEAK: [_highest(channel)]} for channel in forces] or [{} for _channel in stresses]
    if len(stresses) == len(found):
        found = [facts | {CURVE_STRESS: [_highest(channel)]} for facts, channel in zip(found, stresses, strict=True)]
    return found


def _highest(channel: Channel) -> Fact:
    # A machine that presses down counts its force as negative.
    return Fact(channel.name, max(channel.high, -channel.low))


def _joined(lines: Stated, listed: list[Stated], peaks: list[dict[str, list[Fact]]]) -> list[Stated]:
    count = len(listed) or len(peaks) or int(bool(lines.facts))
    # With several specimens, take only the shared sizes from the name-value lines. A result there would be a mean.
    shared = {
        role: facts for role, facts in lines.facts.items() if count == 1 or role in ("width", "thickness", "span")
    }
    own = listed or [Stated("", {})] * count
    curves = peaks if len(peaks) == count else [{}] * count
    return [
        Stated(
            each.label or (lines.label if count == 1 else ""),
            shared | curve | {r: f for r, f in each.facts.items() if f},
        )
        for each, curve in zip(own, curves, strict=True)
    ]
