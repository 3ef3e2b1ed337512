"""Serving behind a proxy, which speaks HTTPS to browsers."""

from collections.abc import Iterable
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, Response

_HALF_A_YEAR_S = 182 * 24 * 3600


def serve_as(app: Flask, public_url: str) -> None:
    """Treat every request as made to `public_url`. Forwarded headers are ignored, so they cannot be forged."""
    address, inner = urlsplit(public_url.lower()), app.wsgi_app

    def as_public(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        environ.update({"wsgi.url_scheme": address.scheme, "HTTP_HOST": address.netloc})
        return inner(environ, start_response)

    app.wsgi_app = as_public  # type: ignore[method-assign]
    if address.scheme == "https":
        app.config["SESSION_COOKIE_SECURE"] = True
        app.after_request(_only_https)


def _only_https(response: Response) -> Response:
    response.headers["Strict-Transport-Security"] = f"max-age={_HALF_A_YEAR_S}"
    return response
