import click

from cli.options import data_option, json_option, the_yard
from cli.output import print_json, print_table


@click.command("hull")
@data_option
@click.argument("number")
@json_option
def command(number: str, as_json: bool) -> None:
    """Show one hull's status, lots and checks."""
    from qms.reports.summaries import hull

    with the_yard().read() as tx:
        found = hull(tx, number)
    if as_json:
        print_json(found)
        return
    click.echo(f"{found['hull']}: {found['status']}\nLots: {', '.join(found['lots']) or 'none'}")
    for hold in found["holds"]:
        click.echo(f"Held by {hold['nonconformity']}: {hold['why']}")
    print_table(found["checks"], ["subject", "rule", "verdict", "message"])
