import gc
from pathlib import Path
from typing import Any

import click

from cli.options import data_option, date_order_option, decimal_mark_option, json_option, operator, the_yard
from cli.output import print_json
from cli.progress import Progress


def _matches(_ctx: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[tuple[str, str], str]:
    pairs = [each.rpartition("=") for each in given]
    if not all(heading and field for heading, _sign, field in pairs):
        raise click.BadParameter("Write it as HEADING=FIELD, or as HEADING=- to leave the column out")
    return {("", heading): field.strip() for heading, _sign, field in pairs}


@click.command("import")
@data_option
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--kind", help="The kind of record, where a file's name and columns do not tell.")
@click.option("--reason", help="Take values that differ from those on record as corrections.")
@date_order_option
@decimal_mark_option
@click.option("--durations", type=click.Choice(["mm:ss", "h:mm"]), help="How to read 0:45.")
@click.option("--encoding", help="The code page of a file that is neither Unicode nor Western, such as cp1250.")
@click.option(
    "--match",
    "matches",
    multiple=True,
    metavar="HEADING=FIELD",
    callback=_matches,
    help="Read a column as this field, or leave it out with -. It is remembered.",
)
@click.option("--dry-run", is_flag=True, help="Say what would happen, and store nothing.")
@json_option
def command(paths: tuple[Path, ...], dry_run: bool, as_json: bool, **stated: Any) -> None:
    """Import CSV, TSV, xlsx, xls or ods files, or folders of them, all or nothing."""
    from qms.intake.sheets.entering import enter
    from qms.intake.sheets.importing import read_sources
    from qms.intake.sheets.options import Options
    from qms.intake.sheets.sources import files_in, sources_of
    from qms.storage.kinds import kind_named

    # An import keeps every object that it creates until it ends, so garbage collection would only waste time.
    gc.disable()
    click.get_current_context().call_on_close(gc.enable)
    yard, options = the_yard(), Options(**{name: value for name, value in stated.items() if value})
    if options.kind:
        kind_named(options.kind)
    files, notices = files_in(paths)
    try:
        with Progress() as progress:
            with yard.read() as read_tx:
                intake = read_sources(read_tx, operator(), sources_of(files), options, progress)
            notices += intake.notices
            progress(f"Checking and storing {sum(len(table.drafts) for table in intake.taken):,} rows")
            with yard.write(operator(), dry_run=dry_run) as tx:
                saved = enter(tx, intake)
                progress("Judging")
    finally:
        # Print the notices after the progress lines, with the serious ones last, where the user will see them.
        for notice in sorted(notices, key=lambda notice: notice.serious):
            click.secho(f"WARNING: {notice}" if notice.serious else str(notice), err=True, bold=notice.serious or None)
    if reviews := len(set(tx.reviews)):
        message = (
            f"Corrections that clear a shared failure: {reviews}. Hulls wait until a QA manager has reviewed them."
        )
        click.secho(message, err=True, bold=True)
    warnings = [str(warning) for warning in intake.warnings]
    counts = {"added": saved.added, "updated": saved.updated, "unchanged": saved.unchanged}
    if as_json:
        ignored = [
            {"file": table.name, "column": heading.text, "measurement": heading.measurement}
            for table in intake.taken
            for heading in table.headings
            if heading.examples and not heading.reading
        ]
        print_json(counts | {name: each for name, each in {"ignored": ignored, "warnings": warnings}.items() if each})
        return
    click.echo(", ".join(f"{count} {name}" for name, count in counts.items()) + ".")
    if dry_run:
        for change in tx.verdict_changes:
            click.echo(f"{change.subject} {change.rule}: {change.before} → {change.after}")
        click.echo("This was a dry run: nothing was stored.")
    elif tx.verdict_changes:
        click.echo(f"{len(tx.verdict_changes)} verdicts changed. See: hullbook findings")
    if warnings:
        click.secho("Not all that the files hold was taken. Read the warnings above.", bold=True)
    if any(heading.unmatched and heading.measurement for table in intake.taken for heading in table.headings):
        click.echo('To take an ignored column, import again with --match "HEADING=FIELD".')
