import click

from cli.options import data_option, json_option, the_yard
from cli.output import report


@click.command("findings")
@data_option
@json_option
def command(as_json: bool) -> None:
    """List every current failure and gap in the evidence."""
    from qms.reports.summaries import findings

    with the_yard().read() as tx:
        report(findings(tx), ["subject", "rule", "verdict", "message"], as_json, "No findings.")
