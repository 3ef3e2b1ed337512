import tempfile
from contextlib import closing
from pathlib import Path

import click

from cli.options import port_option


@click.command("demo")
@port_option
def command(port: int) -> None:
    """Serve a made-up yard, which is thrown away afterwards."""
    from cli.serving import serve
    from seeds.demo.build import build_demo
    from web.app import create_app

    click.echo("Building the demo yard…", err=True)
    # Always a folder of its own: one-click sign-in must never reach a real yard.
    with tempfile.TemporaryDirectory(prefix="hullbook-demo-") as folder, closing(build_demo(Path(folder))) as yard:
        serve(create_app(yard, demo=True), "127.0.0.1", port, "Pick a role to sign in.")
