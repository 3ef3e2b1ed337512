from pathlib import Path

import click

from cli.options import data_option, json_option, operator, the_yard
from cli.output import print_json


@click.command("import")
@data_option
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--kind", help="The kind of record, where a file's name and columns do not tell.")
@click.option("--reason", default="", help="Take values that differ from those on record as corrections.")
@click.option("--dry-run", is_flag=True, help="Say what would happen, and store nothing.")
@json_option
def command(paths: tuple[Path, ...], kind: str | None, reason: str, dry_run: bool, as_json: bool) -> None:
    """Import files or folders, all or nothing."""
    from qms.intake.importing import read_paths
    from qms.records.kinds import kind_named

    yard = the_yard()
    intake = read_paths(paths, kind_named(kind) if kind else None, reason)
    for notice in intake.notices:
        click.echo(notice, err=True)
    with yard.write(operator(), dry_run=dry_run) as book:
        saved = book.enter(intake.drafts)
    if as_json:
        print_json({"added": saved.added, "updated": saved.updated, "unchanged": saved.unchanged})
        return
    click.echo(f"{saved.added} added, {saved.updated} updated, {saved.unchanged} unchanged.")
    if dry_run:
        for change in book.verdict_changes:
            click.echo(f"{change.subject} {change.rule}: {change.before} → {change.after}")
        click.echo("This was a dry run: nothing was stored.")
    elif book.verdict_changes:
        click.echo(f"{len(book.verdict_changes)} verdicts changed. See: hullbook findings")
