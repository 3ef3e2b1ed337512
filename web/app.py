"""Builds the Flask application."""

from functools import cache
from pathlib import Path

from flask import Blueprint, Flask, Response, request
from flask_wtf import CSRFProtect
from jinja2 import BaseLoader, ChoiceLoader, FileSystemLoader, PrefixLoader

from qms.core.installed import modules_in
from qms.gate.yard import Yard
from qms.storage.attachments import MAX_BYTES
from qms.subjects.accounts.secrets import SESSION_KEY, secret
from web.common import access, context, display, failures, languages, links
from web.common.wire import PREFIX

csrf = CSRFProtect()
# How long a save waits for the write lock. It then gets a 503, well before a tablet times out.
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
    app.jinja_loader = _templates()
    yard.patience_s = _PATIENCE_S
    with yard.read() as tx:
        app.secret_key = secret(tx, SESSION_KEY)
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
    for module in modules_in("web.views"):
        if hasattr(module, "pages"):
            app.register_blueprint(module.pages)
    app.register_blueprint(_api())
    app.after_request(_with_headers)
    return app


def _templates() -> BaseLoader:
    """`welding/log.html` is `web/views/welding/templates/log.html`. Other names are in `web/common/templates`."""
    web = Path(__file__).parent
    of_views = {folder.parent.name: FileSystemLoader(folder) for folder in web.glob("views/*/templates")}
    return ChoiceLoader([PrefixLoader(of_views), FileSystemLoader(web / "common" / "templates")])


@cache
def _api() -> Blueprint:
    api = Blueprint("api", __name__, url_prefix=PREFIX)
    for module in modules_in("web.api"):
        if hasattr(module, "routes"):
            # The API authenticates by token and never by cookie, so it needs no CSRF protection.
            api.register_blueprint(csrf.exempt(module.routes))
    return api


def _with_headers(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    if not (response.cache_control.public and access.roles_for(request.endpoint or "") is None):
        # A cached verdict may be out of date, and a proxy must not serve one visitor's records to the next.
        response.headers["Cache-Control"] = "no-store"
    return response
