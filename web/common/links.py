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
    """Register a custom page for the subjects of a kind. The endpoint must take `key`."""
    _SUBJECT_PAGES[kind_name] = endpoint


def url_to(kind_name: str, key: str) -> str:
    """A page may link to thousands of hulls, so `url_for` is called only once per kind and request."""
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
    """Return this page's URL, or `None` if the route does not accept GET."""
    if request.url_rule is None or "GET" not in (request.url_rule.methods or ()):
        return None
    # The path arrives decoded, and a code may hold ?, # or %.
    return f"{quote(request.path)}?{urlencode(list(request.args.items(multi=True)))}".removesuffix("?")


def local_path(target: str | None, otherwise: str) -> str:
    """Return `target` if it is a path on this site, and `otherwise` if not. This prevents open redirects."""
    if (
        target
        and target.isprintable()
        and target.startswith("/")
        and not target.startswith("//")
        and "\\" not in target
    ):
        return target
    return otherwise
