"""Where each record and each subject of a finding is shown."""

from urllib.parse import quote, urlencode

from flask import g, request, url_for
from werkzeug.routing import BaseConverter

from qms.core.paths import from_segment, to_segment

_SUBJECT_PAGES: dict[str, str] = {}


class CodeConverter(BaseConverter):
    def to_python(self, value: str) -> str:
        return from_segment(value)

    def to_url(self, value: str) -> str:
        return to_segment(value)


def subject_page(kind_name: str, endpoint: str) -> None:
    """Names the hand-made page, taking `key`, for subjects of a kind."""
    _SUBJECT_PAGES[kind_name] = endpoint


def url_to(kind_name: str, key: str) -> str:
    """A page may link thousands of hulls, so each kind's address is built once a request."""
    known: dict[str, tuple[str, ...]] = g.setdefault("addresses", {})
    if kind_name not in known:
        own = _SUBJECT_PAGES.get(kind_name)
        address = url_for(own, key="KEY") if own else url_for("records.show", kind_name=kind_name, key="KEY")
        known[kind_name] = address.rpartition("KEY")[::2]
    return to_segment(key).join(known[kind_name])


def here(**changes: object) -> str:
    """This page, with some of its query's values changed. `None` drops one."""
    query = {name: value for name, value in (request.args.to_dict() | changes).items() if value not in (None, "")}
    return f"?{urlencode(query)}"


def this_page() -> str | None:
    """The address that leads back here. A route that only takes a form has none."""
    if request.url_rule is None or "GET" not in (request.url_rule.methods or ()):
        return None
    # The path arrives decoded, and a code may hold ?, # or %.
    return f"{quote(request.path)}?{urlencode(list(request.args.items(multi=True)))}".removesuffix("?")


def local_path(target: str | None, otherwise: str) -> str:
    """A path that a query named, if it stays on this site."""
    if (
        target
        and target.isprintable()
        and target.startswith("/")
        and not target.startswith("//")
        and "\\" not in target
    ):
        return target
    return otherwise
