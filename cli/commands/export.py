import sys

import click

from cli.options import data_option, the_yard


@click.command("export")
@data_option
@click.argument("kind")
def command(kind: str) -> None:
    """Print every record of a kind as CSV."""
    from qms.records.kinds import kind_named
    from qms.reports.exports import table_rows, write_csv

    with the_yard().read() as book:
        write_csv(table_rows(book, kind_named(kind)), sys.stdout)
