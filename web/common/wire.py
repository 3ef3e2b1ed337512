"""JSON in and out, with exact numbers, and the one shape of error."""

import json
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from flask import Response, request
from werkzeug.exceptions import BadRequest, UnsupportedMediaType

from qms.core.errors import HullbookError, Problem
from qms.core.text import Text, _
from qms.ledger.entries import canonical

MOST_BYTES = 10 * 1024**2
CODES = {
    400: "malformed",
    401: "unauthorised",
    403: "forbidden",
    404: "not_found",
    405: "wrong_method",
    413: "too_large",
    415: "not_json",
    422: "refused",
    500: "server_error",
}

PREFIX = "/api/v1"


class Conflict(HullbookError):
    """A valid request that conflicts with the current state. `more` is added to the error's JSON."""

    def __init__(self, message: Text, code: str, **more: Any) -> None:
        super().__init__(message)
        self.more = {"code": code, **more}


def is_api() -> bool:
    return request.path.startswith("/api/")


def answer(data: object, status: int = 200) -> Response:
    return Response(canonical(data).encode(errors="replace"), status, mimetype="application/json")


def error(status: int, message: object, problems: Iterable[Problem] = (), **more: Any) -> Response:
    listed = [{"field": p.column or None, "place": p.location or None, "message": str(p.message)} for p in problems]
    body = {"status": status, "code": CODES.get(status, "error"), "message": str(message), "problems": listed}
    response = answer({"error": body | more}, status)
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def body() -> Any:
    """The request's JSON. A number with a fraction is a `Decimal` of the digits that were sent."""
    if not request.is_json:
        raise UnsupportedMediaType(str(_("Send JSON, with the header Content-Type: application/json")))
    request.max_content_length = MOST_BYTES
    try:
        data = json.loads(request.get_data(), parse_float=_exact, parse_constant=_exact, object_pairs_hook=_unique)
        canonical(data).encode()
    except (ValueError, ArithmeticError, RecursionError) as cause:
        raise BadRequest(str(_("The body is not valid JSON: {cause}", cause=str(cause)[:200]))) from None
    return data


def _exact(text: str) -> Decimal:
    number = Decimal(text)
    if not number.is_finite() or abs(number.adjusted()) > 400:
        raise ValueError(_("{number} is out of range", number=text))
    return number


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise ValueError(
            _("“{name}” is given twice", name=Counter(name for name, _value in pairs).most_common(1)[0][0])
        )
    return found
