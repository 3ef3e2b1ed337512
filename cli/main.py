"""The entry point. Each command imports the application only when it runs, so that `--help` is quick."""

import gc
import importlib
import io
import pkgutil
import sys
from typing import Any

import click

from cli import commands
from cli.options import data_option
from qms.core.errors import HullbookError


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name.rstrip("_").replace("_", "-") for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = "import_" if cmd_name == "import" else cmd_name.replace("-", "_")
        command: click.Command = importlib.import_module(f"cli.commands.{module}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except HullbookError as error:
            raise click.ClickException(str(error)) from error
        except OSError as error:
            message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            raise click.ClickException(message) from error
        except Exception as error:
            # A SQLAlchemy error includes the statement and its values. The driver's message is enough.
            cause = getattr(error, "orig", None) or error
            raise click.ClickException(f"The work was not done ({type(cause).__name__}): {cause}") from error


@click.group(cls=Commands)
@click.version_option(package_name="hullbook")
@data_option
def hullbook() -> None:
    """Quality records and traceability for yards that build small boats."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Collect garbage rarely. Rows have no reference cycles, and scanning them takes a third of a large import's time.
    gc.set_threshold(100_000, 20, 20)
    try:
        hullbook()
    finally:
        # Skip the interpreter's final garbage collection at exit.
        gc.freeze()
