"""Error pages, in the yard's words."""

from flask import Flask, render_template
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException

from qms.errors import Forbidden, HullbookError, NotFound
from qms.text import Text, _

_EXPLANATIONS = {
    404: _("There is no such page. The search box finds any hull, lot or nonconformity."),
    413: _("What was sent is too large, so nothing was stored."),
    500: _("Something went wrong in Hullbook, and nothing was stored. The server's log has the details."),
}
_TITLES = {403: _("Not for this role"), 404: _("Not found")}


def install(app: Flask) -> None:
    app.register_error_handler(HullbookError, _refused)
    app.register_error_handler(HTTPException, _http)


def _refused(error: HullbookError) -> ResponseReturnValue:
    return _page(403 if isinstance(error, Forbidden) else 404 if isinstance(error, NotFound) else 422, str(error))


def _http(error: HTTPException) -> ResponseReturnValue:
    if isinstance(error, CSRFError):
        return _page(400, _("This form is from an earlier sign-in. Go back, load it again and send it once more."))
    status = error.code or 500
    return _page(status, _EXPLANATIONS.get(status) or error.description or "")


def _page(status: int, message: Text | str) -> ResponseReturnValue:
    return render_template("failure.html", title=_TITLES.get(status, _("That did not work")), message=message), status
