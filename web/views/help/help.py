"""The manual's pages. They hold nothing of the yard, and whoever cannot sign in needs them most."""

from flask import Blueprint, Response, render_template, request, send_file, url_for
from werkzeug.exceptions import NotFound

from qms.storage.settings import Settings
from web.common.access import public
from web.common.slots import panel
from web.views.help import manual
from web.views.help.searching import search
from web.views.help.topics import TERMS, topic_of

pages = Blueprint("help", __name__, url_prefix="/help")
_MOST_HITS = 30
_LONGEST_QUERY = 200


@pages.get("/")
@public
def index() -> str:
    return show(manual.CONTENTS)


@pages.get("/<path:page>")
@public
def show(page: str) -> str:
    if page not in manual.names():
        raise NotFound
    return render_template("help/page.html", page=manual.page_named(page))


@pages.get("/<path:name>.png")
@public
def picture(name: str) -> Response:
    if name not in manual.pictures():
        raise NotFound
    return send_file(manual.FOLDER / f"{name}.png", "image/png")


@pages.get("/search")
@public
def find() -> str:
    text = " ".join(request.args.get("q", "")[:_LONGEST_QUERY].split())
    return render_template("help/search.html", text=text, hits=search(text), most=_MOST_HITS)


@pages.app_template_global()
def help_url(topic: str) -> str:
    page, _hash, anchor = topic.partition("#")
    if page == manual.CONTENTS:
        return url_for("help.index", _anchor=anchor or None)
    return url_for("help.show", page=page, _anchor=anchor or None)


@pages.app_template_global()
def help_topic() -> str | None:
    return topic_of(request.endpoint or "", (request.view_args or {}).get("kind_name"))


@pages.app_template_global()
def term_name(anchor: str) -> str:
    return str(TERMS[anchor])


@panel("settings")
def rules_of_the_yard(_row: Settings) -> str:
    """The menu of a yard without a class leaves the rules out, yet its default tolerances come from them."""
    return render_template("help/rules_panel.html")
