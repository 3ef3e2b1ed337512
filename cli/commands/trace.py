import click

from cli.options import data_option, json_option, the_yard
from cli.output import print_json


@click.command("trace")
@data_option
@click.argument("lot")
@json_option
def command(lot: str, as_json: bool) -> None:
    """List the hulls made from a lot."""
    from qms.reports.summaries import trace

    with the_yard().read() as tx:
        found = trace(tx, lot)
    if as_json:
        print_json(found)
    else:
        click.echo("\n".join([f"Lot {found['lot']} went into {len(found['hulls'])} hulls.", *found["hulls"]]))
