"""Options that commands share, and the yard that they name."""

import getpass
import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from qms.core.roles import Actor
    from qms.gate.yard import Yard


DEFAULT_FOLDER = "hullbook-data"


def _remember(ctx: click.Context, _option: click.Parameter, folder: Path | None) -> None:
    if folder is not None:
        ctx.meta["hullbook.data"] = folder


data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    expose_value=False,
    callback=_remember,
    help=f"The yard's folder.  [default: $HULLBOOK_DATA, else ./{DEFAULT_FOLDER}]",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
date_order_option = click.option(
    "--dates",
    "--date-order",
    "date_order",
    type=click.Choice(["day-first", "month-first", "year-first"]),
    help="How to read 03/04/2026, where the file does not tell.",
)
decimal_mark_option = click.option(
    "--decimal",
    "--decimal-mark",
    "decimal_mark",
    type=click.Choice(["point", "comma"]),
    help="The decimal mark, where 1,150 does not tell.",
)
port_option = click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)


def data_folder() -> Path:
    given: Path | None = click.get_current_context().meta.get("hullbook.data")
    return given or Path(os.environ.get("HULLBOOK_DATA") or DEFAULT_FOLDER)


def database_url() -> str | None:
    return os.environ.get("HULLBOOK_DATABASE_URL") or None


def the_yard() -> "Yard":
    from qms.admin.yards import open_yard

    yard = open_yard(data_folder(), url=database_url(), say=lambda message: click.echo(message, err=True))
    click.get_current_context().call_on_close(yard.close)
    return yard


def operator() -> "Actor":
    """Anyone who can open the database may enter and correct records as a QA manager does. No command can sign."""
    from qms.core.roles import OFFICE, Actor

    try:
        user = getpass.getuser()
    except (OSError, KeyError, ImportError):
        user = "unknown"
    return Actor(f"command line ({user})", OFFICE)
