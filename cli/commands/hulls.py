import click

from cli.options import data_option, json_option, the_yard
from cli.output import report


@click.command("hulls")
@data_option
@click.option("--status", type=click.Choice(["scrapped", "held", "released", "history", "incomplete", "ready"]))
@json_option
def command(status: str | None, as_json: bool) -> None:
    """List hulls with their status."""
    from qms.reports.summaries import hulls

    with the_yard().read() as tx:
        report(hulls(tx, status), ["hull", "status", "type", "built_on"], as_json, "No hulls.")
