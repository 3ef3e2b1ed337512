"""Runs the web application under waitress."""

import logging
import signal
import sys
from contextlib import suppress

import click
from flask import Flask
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.utilities import Error

from qms.storage.errors import FULL


class _NoRoom(Error):
    code, reason = 503, "Service Unavailable"


class _Body(OverflowableBuffer):
    """A request body, which goes to a temporary file if it is large.

    If writing fails, the rest is read and discarded.
    """

    refused = False

    def append(self, s: bytes) -> None:
        try:
            if not self.refused:
                super().append(s)
        except OSError:
            self.refused = True

    def close(self) -> None:
        with suppress(OSError):
            super().close()


class _Request(HTTPRequestParser):
    """Answers an upload with 503 if the disk is full. By default, waitress closes the connection without a reason."""

    body: _Body | None = None

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body = self.body_rcv.buf = _Body(self.adj.inbuf_overflow)

    def received(self, data: bytes) -> int:
        taken = super().received(data)
        if self.completed and self.body is not None and self.body.refused:
            self.error = _NoRoom(FULL.english)
        return taken


def serve(app: Flask, host: str, port: int, notice: str = "") -> None:
    HTTPChannel.parser_class = _Request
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
