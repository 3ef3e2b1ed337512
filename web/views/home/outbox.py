"""Supports `static/outbox.js`: the session's state, and a cookie that tells a device that its form was answered."""

from flask import Blueprint, Response, g, request
from flask_wtf.csrf import generate_csrf

from web.common.access import public
from web.common.outbox import ticket

pages = Blueprint("outbox", __name__)
pages.add_app_template_global(ticket, "outbox_ticket")


@pages.get("/session")
@public
def state() -> dict[str, str | None]:
    return {"user": g.account.key if "account" in g else None, "csrf_token": generate_csrf()}


@pages.after_app_request
def name_the_form_answered(response: Response) -> Response:
    # Leave out 400 (a stale CSRF token) and 413 (an oversized upload): those requests never reached the form.
    if request.method == "POST" and "account" in g and response.status_code in (200, 303, 403, 404, 422):
        nonce = request.form.get("nonce", "")
        if nonce.isalnum() and nonce.isascii() and "X-Outbox" not in request.headers:
            outcome = "saved" if response.status_code == 303 else "shown"
            response.set_cookie(
                f"answered-{nonce[:64]}", outcome, max_age=600, samesite="Lax", secure=request.is_secure
            )
    return response
