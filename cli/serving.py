"""Runs the web application under waitress."""

import logging
import signal
import sys

import click
from flask import Flask
from waitress.server import create_server


def serve(app: Flask, host: str, port: int, notice: str = "") -> None:
    try:
        server = create_server(app, host=host, port=port, threads=8, ident="Hullbook")
    except (OSError, ValueError) as error:
        raise click.ClickException(f"Cannot listen on {host}, port {port}: {error}. Try another --port") from error
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    signal.signal(signal.SIGTERM, lambda *_details: sys.exit(0))
    click.echo(f"Hullbook is at http://{host}:{getattr(server, 'effective_port', port)}/  (Ctrl+C stops it)")
    if notice:
        click.echo(notice)
    server.run()
