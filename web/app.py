"""Builds the Flask application."""

from functools import cache

from flask import Blueprint, Flask, Response, request
from flask_wtf import CSRFProtect

from qms.discovery import modules
from qms.yard.attachments import MAX_BYTES
from qms.yard.secrets import SESSION_KEY, secret
from qms.yard.yard import Yard
from web import access, context, display, failures, languages, links
from web.api import PREFIX

csrf = CSRFProtect()
# Then a save is answered with 503, well before a tablet gives up on it.
_PATIENCE_S = 5
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def create_app(yard: Yard, *, demo: bool = False) -> Flask:
    app = Flask(__name__)
    yard.patience_s = _PATIENCE_S
    with yard.read() as book:
        app.secret_key = secret(book, SESSION_KEY)
    app.config.update(
        DEMO=demo,
        MAX_CONTENT_LENGTH=2 * MAX_BYTES,
        MAX_FORM_PARTS=20_000,
        MAX_FORM_MEMORY_SIZE=5_000_000,
        SEND_FILE_MAX_AGE_DEFAULT=3600,
        SESSION_COOKIE_NAME="hullbook-demo" if demo else "hullbook",
        SESSION_COOKIE_SAMESITE="Lax",
        # A form may stay open for a whole oven cycle. The token still ends with the session.
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.url_map.converters["code"] = links.CodeConverter
    languages.install(app)
    context.install(app, yard)
    access.install(app)
    csrf.init_app(app)
    display.install(app)
    failures.install(app)
    for module in modules("web.pages"):
        if hasattr(module, "pages"):
            app.register_blueprint(module.pages)
    app.register_blueprint(_api())
    app.after_request(_with_headers)
    return app


@cache
def _api() -> Blueprint:
    api = Blueprint("api", __name__, url_prefix=PREFIX)
    for module in modules("web.api"):
        if hasattr(module, "routes"):
            # The API takes a token and never a cookie, so another site has nothing to ride on.
            api.register_blueprint(csrf.exempt(module.routes))
    return api


def _with_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    if not (response.cache_control.public and access.roles_for(request.endpoint or "") is None):
        # A verdict from a cache may no longer be true, and a proxy must keep no record for the next visitor.
        response.headers["Cache-Control"] = "no-store"
    return response
