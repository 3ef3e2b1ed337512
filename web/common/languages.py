"""Which language a request is answered in."""

from flask import Flask, Response, after_this_request, current_app, g, request
from flask_babel import Babel, Domain, get_locale, get_translations
from flask_login import current_user

from qms.core.text import Text, translator
from qms.gate.holds import titles
from qms.subjects.accounts.secrets import language_of
from web.common.context import reading
from web.common.wire import is_api
from web.translations.catalogue import ENGLISH, LANGUAGES, compiled

_KEPT_S = 365 * 24 * 3600


class _Catalogues(Domain):  # type: ignore[misc]
    def get_translations(self) -> object:
        return compiled(str(get_locale()))


def install(app: Flask) -> None:
    """Call this before installing any hook that may refuse a request, so that the refusal is translated too."""
    Babel(app, locale_selector=language).domain_instance = _Catalogues()
    app.before_request(_begin)
    app.teardown_request(_end)
    app.jinja_env.globals.update(language=language, LANGUAGES=LANGUAGES, titles=lambda rows: titles(reading(), rows))
    app.jinja_env.filters.update(translated=Text)


def language() -> str:
    code: str = g.get("language", ENGLISH)
    return code


def remember_here(code: str) -> None:
    """Store this device's language in a cookie. A signed-in user's own choice overrides it."""

    @after_this_request
    def keep(response: Response) -> Response:
        response.set_cookie(_cookie(), code, max_age=_KEPT_S, httponly=True, samesite="Lax", secure=request.is_secure)
        return response


def _cookie() -> str:
    return f"{current_app.config['SESSION_COOKIE_NAME']}-language"


def _wanted() -> str:
    own = language_of(reading(), current_user.account.key) if current_user.is_authenticated else None
    # Browsers list what they prefer first. Only the language counts, not the region.
    asked = [tag.lower().partition("-")[0] for tag, weight in request.accept_languages if weight]
    return next((code for code in (own, request.cookies.get(_cookie()), *asked) if code in LANGUAGES), ENGLISH)


def _begin() -> None:
    if request.endpoint != "static" and not is_api():
        g.language = _wanted()
        translator.set(get_translations().gettext)


def _end(_error: BaseException | None) -> None:
    # Reset the language, since this thread will serve other users' requests.
    translator.set(str)
