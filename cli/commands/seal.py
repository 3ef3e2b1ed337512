from pathlib import Path

import click

from cli.options import data_option, json_option, the_yard
from cli.output import print_json


@click.command("seal")
@data_option
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The file to write.")
@json_option
def command(out: Path, as_json: bool) -> None:
    """Write a signed statement of the ledger's length and head, for the auditor to keep."""
    from qms.reports.saving import saved_whole
    from qms.subjects.audits.sealing import seal_yard

    with saved_whole(out) as draft, the_yard().read() as tx:
        seal = seal_yard(tx)
        draft.write_bytes(seal.file)
    if as_json:
        print_json({"file": out, "entries": seal.entries, "head": seal.head, "fingerprint": seal.fingerprint})
    else:
        click.echo(f"Sealed {seal.entries} entries in {out}.\nHead: {seal.head}\nKey fingerprint: {seal.fingerprint}")
