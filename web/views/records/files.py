"""Attachments."""

import io

from flask import Blueprint, Response, request, send_file

from qms.core.roles import EVERYONE
from qms.storage.attachments import content_of, name_of
from web.common.access import allow
from web.common.context import reading

pages = Blueprint("files", __name__)
_PICTURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


@pages.get("/files/<digest>")
@allow(EVERYONE)
def download(digest: str) -> Response:
    """Only a photograph is shown in the browser. Anything else might be active content, so it is a download."""
    record = request.args.get("kind", ""), request.args.get("key", "")
    name, content = name_of(reading(), digest, record), content_of(reading(), digest)
    picture = next((media for start, media in _PICTURES.items() if content.startswith(start)), None)
    media = picture or "application/octet-stream"
    return send_file(io.BytesIO(content), media, as_attachment=not picture, download_name=name)
