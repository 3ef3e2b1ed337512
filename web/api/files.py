"""Files, which a record then names by their hash."""

import io

from flask import Blueprint, Response, request, send_file
from werkzeug.exceptions import UnsupportedMediaType

from qms.core.errors import Refused
from qms.core.roles import EVERYONE, STAFF
from qms.core.text import _
from qms.storage.attachments import Attachment, attach, content_of, uploaded_name
from qms.storage.values import Words
from web.api.queries import query
from web.common.access import allow
from web.common.context import reading, writing
from web.common.wire import answer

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
    with writing() as tx:
        stored = tx.get_or_raise(Attachment, attach(tx, name, content))
        name = uploaded_name(tx, stored.key)
    return answer({"sha256": stored.sha256, "name": name, "size": stored.size}, 201)


@routes.get("/files/<code:key>")
@allow(EVERYONE)
def download(key: str) -> Response:
    query({})
    name, content = reading().get_or_raise(Attachment, key).name, io.BytesIO(content_of(reading(), key))
    return send_file(content, "application/octet-stream", as_attachment=True, download_name=name)
