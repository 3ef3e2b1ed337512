"""Choosing a language, before or after signing in."""

from flask import Blueprint, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from qms.core.errors import Refused
from qms.core.text import _
from qms.subjects.accounts.secrets import set_language
from web.common import languages
from web.common.access import public
from web.common.context import writing
from web.common.links import local_path
from web.translations.catalogue import LANGUAGES

pages = Blueprint("language", __name__)


@pages.post("/language")
@public
def choose() -> ResponseReturnValue:
    code = request.form.get("language", "")
    if code not in LANGUAGES:
        raise Refused(_("Hullbook does not have that language"))
    if "account" in g:
        # Store it on the account and not on the device, so that the next person at a shared tablet is not affected.
        with writing() as tx:
            set_language(tx, g.account.key, code)
    else:
        languages.remember_here(code)
    return redirect(local_path(request.form.get("next"), url_for("home.today")), 303)
