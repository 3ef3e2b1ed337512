from pathlib import Path

import click

from cli.options import DEFAULT_FOLDER, data_folder, data_option, database_url


@click.command("init")
@data_option
@click.option("--name", default="Our yard", show_default=True, help="The yard's name.")
@click.option("--timezone", default="UTC", show_default=True, help="Such as Asia/Jakarta.")
def command(name: str, timezone: str) -> None:
    """Make a new, empty yard."""
    from qms.admin.yards import create_yard

    create_yard(data_folder(), name, timezone, url=database_url()).close()
    where = "the PostgreSQL database" if database_url() else data_folder()
    option = "" if data_folder() == Path(DEFAULT_FOLDER) else f' --data "{data_folder()}"'
    click.echo(f"Made the yard “{name}” in {where}, on {timezone} time. Next: hullbook serve{option}")
