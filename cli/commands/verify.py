from itertools import islice

import click

from cli.options import data_option, json_option, the_yard
from cli.output import print_json

MOST_FAULTS = 200


@click.command("verify")
@data_option
@json_option
def command(as_json: bool) -> None:
    """Check the ledger, and that every table agrees with it."""
    from qms.ledger.append import head
    from qms.yard.verifying import faults

    with the_yard().read() as book:
        found = list(islice(faults(book), MOST_FAULTS))
        entries, last = head(book.connection)
    if as_json:
        print_json({"ok": not found, "entries": entries, "head": last, "faults": found})
    if found:
        raise click.ClickException("\n".join(["Verification failed.", *found]))
    if not as_json:
        click.echo(f"The ledger's {entries} entries are unbroken, and every table agrees with them.\nHead: {last}")
