"""Turns files into drafts. They are read whole before the write lock is taken."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from qms.core.errors import Problem, Refused
from qms.core.roles import Actor
from qms.core.text import Text, _, abbreviated_list, joined
from qms.intake.decoding import WESTERN
from qms.intake.grids import Grid, read_grids
from qms.intake.sheets.drafting import draft
from qms.intake.sheets.layout import lay_out
from qms.intake.sheets.matching import Matcher, heading_key
from qms.intake.sheets.options import PASS_OVER, Options, Source
from qms.intake.sheets.recognising import has_keys, kind_called, kind_in
from qms.intake.sheets.tables import Notice, Table
from qms.intake.sheets.unimportable import drop_unimportable
from qms.storage.kinds import Kind, kind_named
from qms.storage.read import ReadTransaction

READ_ME = "Read me"
"""The name of the sheet of instructions in an export or a template. It is not imported."""
Progress = Callable[[Text], None]
_NOT_BY_FILE = _("Hullbook alone writes these records, so a file cannot bring them in")


@dataclass
class Intake:
    tables: list[Table] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    """The problems that stop a whole file from being read."""
    matches: list[dict[str, str]] = field(default_factory=list)
    """The user's column matches, to be stored for later imports."""

    @property
    def taken(self) -> list[Table]:
        return [table for table in self.tables if not table.passed_over]

    @property
    def notices(self) -> list[Notice]:
        notices = [notice for table in self.tables for notice in table.notices]
        own = [
            table.kind.name for table in self.tables if table.kind and table.passed_over is _NOT_BY_FILE and table.rows
        ]
        if own and self.taken:
            message = _(
                "These sheets are for reading, and were passed over: {names}. An import cannot bring signatures, "
                "decisions, holds, accounts or files. To move a whole yard, use hullbook backup and hullbook restore",
                names=abbreviated_list(own, 100),
            )
            notices.append(Notice("", message, serious=True))
        return notices

    @property
    def warnings(self) -> list[Text]:
        return [notice.with_location for notice in self.notices if notice.serious]


def read_sources(
    tx: ReadTransaction,
    actor: Actor,
    sources: Iterable[Source],
    options: Options,
    progress: Progress = lambda message: None,
) -> Intake:
    """Read the files without raising `Refused`. The result holds the problems, and `entering.enter` raises them."""
    intake, matcher = Intake(), Matcher(tx, options)
    for source in sources:
        progress(_("Reading {name}", name=source.name))
        try:
            grids = read_grids(source.name, source.content, encoding=options.encoding)
        except Refused as refusal:
            intake.problems += refusal.problems
            continue
        grids = [grid for grid in grids if not grid.sheet.startswith(READ_ME)] or grids
        tables = [_table(tx, actor, grid, options, matcher, one_of_many=len(grids) > 1) for grid in grids]
        intake.tables += tables
    drop_unimportable(tx, intake.tables)
    if not intake.taken:
        intake.problems += [
            Problem(table.passed_over, location=table.name) for table in intake.tables if table.passed_over
        ]
    _gather_matches(intake, options, matcher)
    return intake


def _table(
    tx: ReadTransaction, actor: Actor, grid: Grid, options: Options, matcher: Matcher, one_of_many: bool
) -> Table:
    table = Table(grid.name, rows=len(grid.rows))
    try:
        kind = table.kind = _kind(grid, options, matcher, one_of_many)
    except Refused as refusal:
        cause = refusal.problems[0].message
        if one_of_many or options.kinds.get(grid.name) == PASS_OVER:
            table.passed_over = cause
            table.note(_("The sheet was passed over. {cause}", cause=cause), serious=grid.name not in options.kinds)
        else:
            table.problems.append(Problem(cause, location=grid.name))
        return table
    layout = lay_out(table, grid, kind, matcher)
    draft(table, grid, kind, layout, options, tx.settings)
    if not kind.writers:
        table.passed_over, table.problems = _NOT_BY_FILE, []
        return table
    if table.rows and not actor.may(kind.writers):
        table.problems.append(Problem(_("Your role may not enter {kind}", kind=kind.plural), location=grid.name))
    if grid.encoding == WESTERN and not options.encoding:
        table.note(_("It is not UTF-8, and was read as Western European text (Windows-1252)"))
    _note_columns(table, kind)
    return table


def _kind(grid: Grid, options: Options, matcher: Matcher, one_of_many: bool) -> Kind:
    if chosen := options.kinds.get(grid.name):
        if chosen == PASS_OVER:
            raise Refused(_("It was left out on request"))
        return kind_named(chosen)
    if one_of_many and grid.hidden:
        raise Refused(_("It is hidden"))
    if not options.kind:
        return kind_in(grid, matcher, one_of_many)
    kind = kind_named(options.kind)
    if one_of_many and (named := kind_called(grid.sheet)) is not kind and (named or not has_keys(grid, kind, matcher)):
        raise Refused(_("It does not hold {kind}", kind=kind.name))
    return kind


def _note_columns(table: Table, kind: Kind) -> None:
    for heading in table.headings:
        values = {"column": heading.text, "examples": joined(heading.examples, " · ")}
        spec = kind.spec_for(heading.reading.column) if heading.reading else None
        if heading.unmatched and heading.measurement:
            table.note(
                _("The column “{column}” looks like a measurement ({examples}), but was ignored", **values),
                serious=True,
            )
        elif heading.examples and spec is None and heading.matched:
            table.note(_("The column “{column}” was ignored, as its match says", **values))
        elif spec is None and (heading.examples or heading.named):
            table.note(_("The column “{column}” was ignored", **values))
        elif heading.examples and spec and spec.managed:
            table.note(_("The column “{column}” was passed over, since Hullbook alone writes it", **values))
        for remark in heading.remarks:
            table.note(_("Column “{column}”: {remark}", column=heading.text, remark=remark))


def _gather_matches(intake: Intake, options: Options, matcher: Matcher) -> None:
    found = {
        (table.kind.name, heading_key(heading.text)): given
        for table in intake.taken
        for heading in table.headings
        if table.kind and heading.named and (given := matcher.given(table.kind, heading.text))
    }
    intake.matches = [{"kind": kind, "heading": key, "field": name} for (kind, key), name in found.items()]
    for (kind, text), name in options.matches.items():
        if not kind and heading_key(text) not in {key for _kind, key in found}:
            message = _("No file has a column “{column}” that can stand for {field}", column=text, field=name)
            intake.problems.append(Problem(message))
