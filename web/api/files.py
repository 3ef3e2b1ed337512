"""Files, which a record then names by their hash."""

import io

from flask import Blueprint, Response, request, send_file
from werkzeug.exceptions import UnsupportedMediaType

from qms.errors import Refused
from qms.records.attachments import Attachment
from qms.records.roles import EVERYONE, STAFF
from qms.records.values import Words
from qms.text import _
from qms.yard.attachments import attach, content_of, uploaded_name
from web.access import allow
from web.api.queries import query
from web.api.wire import answer
from web.context import reading, writing

routes = Blueprint("files", __name__)


@routes.post("/files")
@allow(STAFF)
def upload() -> Response:
    """It needs no idempotency key: the same bytes are stored once."""
    if (name := query({"name": Words()}).get("name")) is None:
        raise Refused(_("Give the file's name as ?name="), "name")
    if request.mimetype.startswith("multipart/"):
        raise UnsupportedMediaType(str(_("Send the file's bytes as the whole body, not as a form")))
    content = request.get_data()
    with writing() as book:
        stored = book.need(Attachment, attach(book, name, content))
        name = uploaded_name(book, stored.key)
    return answer({"sha256": stored.sha256, "name": name, "size": stored.size}, 201)


@routes.get("/files/<code:key>")
@allow(EVERYONE)
def download(key: str) -> Response:
    query({})
    name, content = reading().need(Attachment, key).name, io.BytesIO(content_of(reading(), key))
    return send_file(content, "application/octet-stream", as_attachment=True, download_name=name)
