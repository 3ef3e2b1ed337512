"""The OpenAPI document and its page. Both are public, since they contain no data of the yard."""

import json
from importlib.resources import files

from flask import Blueprint, Response, render_template, request, send_from_directory

from web.api.openapi import description
from web.common.access import public
from web.common.wire import PREFIX

routes = Blueprint("docs", __name__)


@routes.get("/openapi.json")
@public
def document() -> Response:
    whole = description() | {"servers": [{"url": request.script_root + PREFIX}]}
    return Response(json.dumps(whole, ensure_ascii=False), mimetype="application/json")


@routes.get("/docs")
@public
def page() -> str:
    return render_template("api_docs.html")


@routes.get("/docs/<path:path>")
@public
def asset(path: str) -> Response:
    """Swagger UI, from the installed package."""
    return send_from_directory(str(files("flask_openapi_swagger") / "templates" / "swagger"), path)
