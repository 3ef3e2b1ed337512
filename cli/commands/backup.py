from pathlib import Path

import click

from cli.options import data_option, json_option, the_yard
from cli.output import print_json
from cli.progress import Progress

_PATIENCE_S = 30


@click.command("backup")
@data_option
@click.argument("file", type=click.Path(readable=False, path_type=Path))
@json_option
def command(file: Path, as_json: bool) -> None:
    """Write the whole yard to one file, and verify it. The server may keep running.

    Given a folder, it names the file after the time. The file holds the yard's keys: keep it private.
    """
    from qms.admin.backups import back_up, note_backup
    from qms.storage.errors import Unavailable

    yard = the_yard()
    now, yard.patience_s = yard.clock(), _PATIENCE_S
    if file.is_dir():
        file /= f"hullbook-{now:%Y-%m-%d-%H%M%S}.backup"
    with Progress() as progress:
        entries, head = back_up(yard, file, progress)
    try:
        note_backup(yard, now)
    except Unavailable as error:
        click.echo(f"The backup is sound, but the yard could not note its time. {error}", err=True)
    if as_json:
        print_json({"file": file, "entries": entries, "head": head, "bytes": file.stat().st_size})
    else:
        click.echo(f"Wrote and verified {file}: {entries} ledger entries.\nHead: {head}")
