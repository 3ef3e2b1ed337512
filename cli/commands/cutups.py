import click

from cli.options import data_option, json_option, the_yard
from cli.output import report


@click.command("cutups")
@data_option
@json_option
def command(as_json: bool) -> None:
    """Show each mould's count toward its next cut-up."""
    from qms.reports.summaries import cutups

    with the_yard().read() as tx:
        report(cutups(tx), ["mould", "since_cutup", "state"], as_json, "No moulds.")
