from pathlib import Path

import click

from cli.options import data_option, date_order_option, decimal_mark_option, json_option
from cli.output import print_json, print_table

_UNIT_OPTIONS = {"temperature": "--temperature-unit", "dew_point": "--temperature-unit", "force": "--force-unit"}


@click.command("read")
@click.argument("file", type=click.Path(path_type=Path))
@date_order_option
@decimal_mark_option
@click.option("--temperature-unit", type=click.Choice(["C", "F", "kelvin"]), help="Where the file gives none.")
@click.option("--force-unit", type=click.Choice(["N", "kN", "lbf", "kgf"]), help="Where the file gives none.")
@click.option("--time-unit", type=click.Choice(["s", "min", "h"]), help="Of elapsed time, or of the 30 in 12:30.")
@data_option
@json_option
def command(file: Path, as_json: bool, **given: str | None) -> None:
    """Show what a logger's or testing machine's file holds. Nothing is stored."""
    from qms.intake.instruments.reading import about, read_recording
    from qms.intake.instruments.recording import Answers, Question
    from qms.intake.limits import check_size
    from qms.reports.recordings import summary

    with about(file.name):
        check_size(file.stat().st_size)
    try:
        found = summary(read_recording(file.name, file.read_bytes(), Answers(**{k: v or "" for k, v in given.items()})))
    except Question as question:
        (problem,) = question.problems
        option = f"--{problem.column.replace('_', '-')}"
        raise click.ClickException(f"{problem.location}: {problem.message}. Say which with {option}") from None
    for channel in found["channels"]:
        if channel["unit"] is None and (option := _UNIT_OPTIONS.get(channel["quantity"], "")):
            found["notes"].append(f"{channel['name']} has no unit, so it is shown as written. Give one with {option}")
    for note in found["notes"]:
        click.echo(f"Note: {note}", err=True)
    if as_json:
        print_json(found)
        return
    click.echo(f"{found['rows']} rows" + (f", from {found['start']} to {found['end']}" if found["start"] else ""))
    print_table(found["channels"], ["name", "quantity", "unit", "min", "max"])
