"""Errors in the yard's words: a page for people, JSON for programs."""

import errno

from flask import Flask, Response, current_app, make_response, render_template, request
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from qms.core.errors import Forbidden, HullbookError, NotFound, Refused
from qms.core.text import Text, _
from qms.storage.errors import BUSY, FULL, Unavailable
from web.common import wire
from web.common.wire import PREFIX

_EXPLANATIONS = {
    404: _("There is no such page. The search box finds any hull, lot or nonconformity."),
    413: _("What was sent is too large, so nothing was stored."),
    500: _("Something went wrong in Hullbook, and nothing was stored. The server's log has the details."),
}
_NO_ROUTE = _("The API has no such address. {page} lists them all.", page=f"{PREFIX}/docs")
_TITLES = {403: _("Not for this role"), 404: _("Not found")}


def install(app: Flask) -> None:
    app.register_error_handler(HullbookError, _refused)
    app.register_error_handler(HTTPException, _http)
    app.register_error_handler(Unavailable, _unavailable)
    app.register_error_handler(OSError, _no_room)


def _unavailable(error: Unavailable) -> Response:
    """A 503 tells a tablet or a program to keep its entry and send it again."""
    if error.message is not BUSY:
        current_app.logger.error("%s", error)
    if wire.is_api() or request.endpoint == "home.health":
        response = wire.error(503, error.message, code="unavailable")
    else:
        # `render_template` would look the user up in the database.
        page = current_app.jinja_env.get_template("unavailable.html").render(message=error.message)
        response = make_response(page, 503)
    response.headers["Retry-After"] = "5"
    return response


def _no_room(error: OSError) -> Response:
    """Report a full disk as 503. Uploads and reports use temporary files, so they can hit it too."""
    if error.errno not in (errno.ENOSPC, errno.EDQUOT):
        raise error
    return _unavailable(Unavailable(FULL, error))


def _refused(error: HullbookError) -> ResponseReturnValue:
    status = 403 if isinstance(error, Forbidden) else 404 if isinstance(error, NotFound) else 422
    if not wire.is_api():
        return _page(status, str(error))
    if isinstance(error, wire.Conflict):
        return wire.error(409, error, **error.more)
    if isinstance(error, Refused):
        return wire.error(status, error.problems[0].message, error.problems)
    return wire.error(status, error)


def _http(error: HTTPException) -> ResponseReturnValue:
    if isinstance(error, CSRFError):
        return _page(400, _("This form is from an earlier sign-in. Go back, load it again and send it once more."))
    status = error.code or 500
    message = _EXPLANATIONS.get(status) or error.description or ""
    if not wire.is_api():
        return _page(status, message)
    response = wire.error(status, _NO_ROUTE if status == 404 else message)
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    return response


def _page(status: int, message: Text | str) -> ResponseReturnValue:
    title = _TITLES.get(status, _("That did not work"))
    # After a server error the database may be unavailable, so the page is shown without the menu.
    return render_template("failure.html", title=title, message=message, broken=status >= 500), status
