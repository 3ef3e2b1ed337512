"""Results as JSON for programs, or as tables for people."""

import json
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import click

from qms.core.text import plain


def print_json(data: object) -> None:
    click.echo(json.dumps(data, ensure_ascii=False, default=lambda v: plain(v) if isinstance(v, Decimal) else str(v)))


def print_table(rows: Sequence[Mapping[str, Any]], columns: Sequence[str], empty: str = "Nothing to show.") -> None:
    if not rows:
        click.echo(empty)
        return
    cells = [[name.replace("_", " ").capitalize() for name in columns]]
    cells += [["" if row[name] is None else str(row[name]) for name in columns] for row in rows]
    widths = [max(len(line[index]) for line in cells) for index in range(len(columns))]
    for number, line in enumerate(cells):
        text = "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip()
        click.secho(text, bold=True if number == 0 else None)


def report(rows: Sequence[Mapping[str, Any]], columns: Sequence[str], as_json: bool, empty: str) -> None:
    if as_json:
        print_json(rows)
    else:
        print_table(rows, columns, empty)
