from datetime import datetime
from pathlib import Path

import click

from cli.options import data_option, json_option, the_yard
from cli.output import print_json

DAY = click.DateTime(["%Y-%m-%d"])


@click.command("audit-pack")
@data_option
@click.option("--from", "first", type=DAY, metavar="DATE", required=True, help="The first day, such as 2026-01-01.")
@click.option("--to", "last", type=DAY, metavar="DATE", required=True, help="The last day, which is included.")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), required=True, help="The zip to write.")
@json_option
def command(first: datetime, last: datetime, out: Path, as_json: bool) -> None:
    """Write a period's report, records, attachments and ledger into one signed zip."""
    from qms.reports.pack.building import build_pack

    seen_before: set[tuple[str, int]] = set()

    def progress(step: object, percent: int) -> None:
        if (line := (str(step), percent // 10)) not in seen_before:
            seen_before.add(line)
            click.echo(f"{percent:3} % {step}", err=True)

    with the_yard().read() as tx:
        seal, hulls = build_pack(tx, first.date(), last.date(), out, progress)
    if as_json:
        sealed = {"entries": seal.entries, "head": seal.head, "fingerprint": seal.fingerprint}
        print_json({"file": out, "hulls": hulls, **sealed})
    else:
        click.echo(f"Wrote {out}: {hulls} hulls, {seal.entries} ledger entries.\nKey fingerprint: {seal.fingerprint}")
